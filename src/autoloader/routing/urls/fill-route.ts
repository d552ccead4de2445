import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { getOwn } from '../../../support/files/json-value.js';
import type { Route } from '../route.js';
import { parseTemplate, placeholdersOf, type Placeholder, type Template } from './template.js';
import { encodePath, keepOnHost } from './url-path.js';

type Params = Readonly<Record<string, unknown>>;

function refuse(route: Route, problem: string, fix: string): never {
  const text = `Cannot generate a URL for the route "${route.name}": ${problem}`;
  throw new BundlebootError('INVALID_ROUTE_PARAMETER', text, { ...route.source, fix });
}

function textOf(route: Route, name: string, value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  const text = value instanceof Date ? value.toISOString() : (value as { toString?(): string }).toString?.();
  if (text !== undefined && (typeof value !== 'object' || text !== '[object Object]')) {
    return text.replace(/\p{Surrogate}/gu, '\uFFFD');
  }
  return refuse(route, `"${name}" is an object.`, 'Pass a string, a number or a boolean.');
}

function isDefault(route: Route, name: string, value: unknown): boolean {
  const fallback = getOwn(route.defaults, name);
  if (value === undefined || value === null || value === fallback || (value === '' && fallback === null)) return true;
  return typeof fallback !== 'object' && textOf(route, name, value) === textOf(route, name, fallback);
}

function valueOf(route: Route, { name, requirement, explicit }: Placeholder, params: Params, inHost = false): string {
  const value = textOf(route, name, getOwn(params, name) ?? getOwn(route.defaults, name));
  if (value === undefined) refuse(route, `"${name}" is missing.`, `Pass it, as in { ${name}: … }.`);
  // A host is matched without regard to case.
  const whole = inHost ? new RegExp(requirement.whole, 'isu') : requirement.whole;
  if (whole.test(explicit ? value : value.replaceAll('/', 'x'))) return value;
  const problem = `"${name}" must match ${requirement.source}, and ${JSON.stringify(value)} does not.`;
  return refuse(route, problem, "Pass another value, or change the route's requirements.");
}

function fillPath(route: Route, { tokens, firstOptional }: Template, params: Params): string {
  const last = tokens.findLastIndex(
    (token, index) =>
      index < firstOptional || typeof token === 'string' || !isDefault(route, token.name, getOwn(params, token.name)),
  );
  const parts = tokens.slice(0, last + 1).map((token) => {
    if (typeof token === 'string') return encodePath(token);
    const value = encodePath(valueOf(route, token, params));
    return encodePath(token.separator) + (token.explicit ? value : value.replaceAll('/', '%2F'));
  });
  const path = parts.join('') || '/';
  if (!/\/\.\.?(?:\/|$)/.test(path)) return keepOnHost(path);
  return refuse(route, `clients would resolve the dots in "${path}" to another path.`, 'Pass a value without them.');
}

function fillHost(route: Route, { tokens }: Template, params: Params): string {
  const parts = tokens.map((token) => {
    if (typeof token === 'string') return token;
    const value = valueOf(route, token, params, true);
    if (/^[\p{L}\p{N}._-]*$/u.test(value)) return token.separator + value;
    return refuse(route, `${JSON.stringify(value)} cannot be part of a host name.`, `Pass another "${token.name}".`);
  });
  return parts.join('');
}

/** Puts values into a route's placeholders. The rest become the query, and `_fragment` the fragment. */
export function fillRoute(route: Route, params: Params): { host: string; path: string } {
  const [path, host] = [parseTemplate(route, 'path'), parseTemplate(route, 'host')];
  const used = new Set([...placeholdersOf(path), ...placeholdersOf(host)].map(({ name }) => name)).add('_fragment');
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params)) {
    if (used.has(name) || (Object.hasOwn(route.defaults, name) && isDefault(route, name, value))) continue;
    for (const each of [value].flat()) {
      const text = textOf(route, name, each);
      if (text !== undefined) query.append(name, text);
    }
  }
  const fragment = textOf(route, '_fragment', params._fragment ?? route.defaults._fragment);
  const tail = (query.size > 0 ? `?${query.toString()}` : '') + (fragment ? `#${encodePath(fragment)}` : '');
  return { host: fillHost(route, host, params), path: fillPath(route, path, params) + tail };
}
