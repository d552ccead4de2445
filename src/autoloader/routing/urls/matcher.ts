import { setOwn } from '../../../support/files/json-value.js';
import type { Route } from '../route.js';
import { PathIndex } from './path-index.js';
import { fillSlots, slotsOf, type Slot } from './plain-path.js';
import { compilePattern, parseTemplate, type Pattern, type Template } from './template.js';
import { decodePath, keepOnHost, restoreSlashes } from './url-path.js';

/** What is matched. A part that is left out rules out no route. */
export interface MatchRequest {
  /** In upper case. */
  method: string;
  /** As sent: percent-encoded, without the query. */
  path: string;
  /** Without the port. */
  host?: string;
  scheme?: string;
  /** Decides on a route that has a `condition`. */
  condition?: (route: Route, params: Record<string, unknown>) => boolean;
}

/** What the routes say to a request. */
export type MatchResult =
  | { kind: 'found'; route: Route; params: Record<string, unknown> }
  | { kind: 'redirect'; route: Route; path: string; scheme?: string }
  | { kind: 'method-not-allowed'; allow: string[] }
  | { kind: 'not-found' }
  | { kind: 'malformed' };

interface Entry {
  route: Route;
  path: Template;
  host: Template | undefined;
  /** Made at the first request that needs them. */
  compiled?: { path: Pattern; slots: Slot[] | undefined; host: Pattern | undefined; defaults: [string, unknown][] };
}

const NOT_FOUND: MatchResult = { kind: 'not-found' };
const INTERNAL_DEFAULTS = new Set(['_controller', '_canonical_route']);

function compile({ route, path, host }: Entry): NonNullable<Entry['compiled']> {
  const defaults = Object.entries(route.defaults).filter(([key]) => !INTERNAL_DEFAULTS.has(key));
  return { path: compilePattern(path), slots: slotsOf(path), host: host && compilePattern(host, 'i'), defaults };
}

function capture({ regex, captures }: Pattern, text: string, params: Record<string, unknown>): boolean {
  const groups = regex.exec(text);
  if (groups === null) return false;
  for (const { placeholder, group } of captures) {
    const piece = groups[group];
    if (piece === undefined) continue;
    const value = restoreSlashes(piece);
    // A requirement that forbids slashes forbids encoded ones too.
    if (value !== piece && placeholder.explicit && !placeholder.requirement.whole.test(value)) return false;
    setOwn(params, placeholder.name, value);
  }
  return true;
}

function allows({ methods }: Route, method: string): boolean {
  return methods.length === 0 || methods.includes(method) || (method === 'HEAD' && methods.includes('GET'));
}

const fixedTextOf = ({ path }: Route): number => path.replace(/\{[^}]*\}|\//g, '').length;

/**
 * Whether an earlier route that is off by its trailing slash goes before the one that matches `path` as it is.
 * `/blog/` does before `/{slug}`, but `/{slug}` must not put a later `/blog/` out of reach.
 */
function outranks(earlier: Route, matching: Route, path: string): boolean {
  return earlier.path.endsWith('/') !== path.endsWith('/') && fixedTextOf(earlier) > fixedTextOf(matching);
}

/** Finds the first route that matches a request. Its constructor refuses invalid requirements. */
export class RouteMatcher {
  /** Whether any route looks at more than the method and the path. */
  readonly needsContext: boolean;
  readonly #entries: Entry[];
  readonly #index = new PathIndex();
  /** The position of the first route whose path ends in a slash. Most requests need no second look before it. */
  readonly #firstSlashed: number;
  readonly #positions: Map<Route, number>;

  constructor(routes: readonly Route[]) {
    this.needsContext = routes.some((route) => route.host !== '' || route.schemes.length > 0 || route.condition !== '');
    const slashed = routes.findIndex(({ path }) => path !== '/' && path.endsWith('/'));
    this.#firstSlashed = slashed === -1 ? Infinity : slashed;
    this.#positions = new Map(routes.map((route, position) => [route, position]));
    this.#entries = routes.map((route, position) => {
      const path = parseTemplate(route, 'path');
      this.#index.add(path, position);
      return { route, path, host: route.host === '' ? undefined : parseTemplate(route, 'host') };
    });
  }

  match(request: MatchRequest): MatchResult {
    const { method, path } = request;
    const result = this.#matchExactly(request, path);
    const route = 'route' in result ? result.route : undefined;
    const position = route === undefined ? Infinity : this.#positions.get(route)!;
    if (route !== undefined && position <= this.#firstSlashed && !path.endsWith('/')) return result;
    if ((method !== 'GET' && method !== 'HEAD') || path === '/' || path.startsWith('//')) return result;
    const toggled = path.endsWith('/') ? path.slice(0, -1) : `${path}/`;
    const other = this.#matchExactly(request, toggled, position);
    if (other.kind !== 'found' && other.kind !== 'redirect') return result;
    if (route !== undefined && !outranks(other.route, route, path)) return result;
    return other.kind === 'found' ? { kind: 'redirect', route: other.route, path: keepOnHost(toggled) } : other;
  }

  /** Only the routes `before` a position count. */
  #matchExactly({ method, host, scheme, condition }: MatchRequest, path: string, before = Infinity): MatchResult {
    const decoded = decodePath(path);
    if (decoded === undefined) return { kind: 'malformed' };
    const isPlain = decoded === path && path.startsWith('/');
    let allow: string[] | undefined;
    let redirect: MatchResult | undefined;
    for (const position of this.#index.candidates(decoded)) {
      if (position >= before) break;
      const entry = this.#entries[position]!;
      const { route } = entry;
      const compiled = (entry.compiled ??= compile(entry));
      const params: Record<string, unknown> = {};
      for (const [name, value] of compiled.defaults) setOwn(params, name, value);
      const slots = isPlain ? compiled.slots : undefined;
      if (!(slots === undefined ? capture(compiled.path, decoded, params) : fillSlots(slots, path, params))) continue;
      if (compiled.host !== undefined && host !== undefined && !capture(compiled.host, host.toLowerCase(), params))
        continue;
      if (route.condition !== '' && condition?.(route, params) === false) continue;
      if (!allows(route, method)) {
        (allow ??= []).push(...route.methods.flatMap((each) => (each === 'GET' ? ['GET', 'HEAD'] : each)));
      } else if (scheme === undefined || route.schemes.length === 0 || route.schemes.includes(scheme)) {
        return { kind: 'found', route, params };
      } else if (method === 'GET' || method === 'HEAD') {
        redirect ??= { kind: 'redirect', route, path: keepOnHost(path), scheme: route.schemes[0]! };
      }
    }
    return redirect ?? (allow === undefined ? NOT_FOUND : { kind: 'method-not-allowed', allow: [...new Set(allow)] });
  }
}
