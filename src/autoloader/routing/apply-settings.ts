import { getOwn, setOwn } from '../../support/files/json-value.js';
import { anchorFastifyOptions, mergeFastifyOptions } from './fastify-options.js';
import { cleanRequirement, extractInline, invalidRoute } from './requirements.js';
import type { Settings } from './resolve-definition.js';
import type { Localized } from './route-definition.js';
import type { RouteEntry } from './route-tree.js';
import type { Route } from './route.js';

/** The route of an entry, or one for each of its locales. */
export function createRoutes(entry: RouteEntry, settings: Settings): Route[] {
  const blank: Route = {
    name: entry.name,
    path: '',
    methods: [],
    host: '',
    schemes: [],
    defaults: {},
    requirements: {},
    options: {},
    condition: '',
    aliases: [],
    source: { ...entry.source },
  };
  return applySettings(blank, entry, settings, (path) => `/${path.trim().replace(/^\/+/, '')}`);
}

/** What an import makes of one of its routes. */
export function importRoute(imported: Route, entry: RouteEntry, settings: Settings): Route[] {
  const { name_prefix: namePrefix = '', trailing_slash_on_root: keepSlash = true } = entry.definition;
  const routes = applySettings(imported, entry, settings, (written) => {
    const prefix = written.trim().replace(/^\/+|\/+$/g, '');
    if (prefix === '') return imported.path;
    return `/${prefix}${imported.path === '/' && !keepSlash ? '' : imported.path}`;
  });
  for (const route of routes) {
    route.name = namePrefix + route.name;
    const canonical = route.defaults._canonical_route;
    if (typeof canonical === 'string') route.defaults._canonical_route = namePrefix + canonical;
  }
  return routes;
}

/** What a definition without a path makes of an earlier route. Whoever gives the controller becomes its source. */
export function amendRoute(route: Route, entry: RouteEntry, settings: Settings): Route[] {
  if (settings.defaults._controller !== undefined) {
    const { fastify, source } = route;
    if (fastify && source.root !== entry.source.root) route.fastify = anchorFastifyOptions(fastify, source.root);
    route.source = { ...entry.source };
  }
  return applySettings(route, entry, settings, () => route.path);
}

/** Changes `base`, unless it has to be split by locale. */
function applySettings(base: Route, entry: RouteEntry, settings: Settings, toPath: (text: string) => string): Route[] {
  const { path, host, methods, schemes, condition, fastify } = settings;
  const { root } = entry.source;
  const routes = splitByLocale(base, typeof path === 'string' ? host : path);
  for (const route of routes) {
    route.path = takeInline(route, toPath(forLocale(route, entry, 'prefix', path)), entry);
    if (host !== undefined) route.host = takeInline(route, forLocale(route, entry, 'host', host), entry);
    if (methods !== undefined) route.methods = [...methods];
    if (schemes !== undefined) route.schemes = [...schemes];
    if (condition !== undefined) route.condition = condition;
    // A localized route keeps the locale that its name and path stand for.
    const kept = route.defaults._canonical_route === undefined ? undefined : '_locale';
    assign(route.defaults, settings.defaults, kept);
    assign(route.requirements, settings.requirements, kept);
    assign(route.options, settings.options, undefined);
    if (fastify === undefined) continue;
    const added = root === route.source.root ? fastify : anchorFastifyOptions(fastify, root);
    route.fastify = mergeFastifyOptions(
      route.fastify,
      added,
      entry.definition.resource === undefined ? 'last' : 'first',
    );
  }
  return routes;
}

function splitByLocale(route: Route, value: Localized | undefined): Route[] {
  if (typeof value !== 'object' || route.defaults._locale !== undefined) return [route];
  return Object.keys(value).map((locale) => ({
    ...route,
    name: `${route.name}.${locale}`,
    defaults: { ...route.defaults, _locale: locale, _canonical_route: route.name },
    requirements: { ...route.requirements, _locale: locale.replace(/[-.\\+*?[\]^$(){}|]/g, '\\$&') },
    options: { ...route.options },
    aliases: [],
  }));
}

function forLocale(route: Route, { name, source }: RouteEntry, key: string, value: Localized): string {
  if (typeof value === 'string') return value;
  const locale = String(route.defaults._locale);
  const text = getOwn(value, locale);
  if (text !== undefined) return text;
  const problem = `"${key}" lacks the locale "${locale}", which the route "${route.name}" has.`;
  throw invalidRoute(name, problem, `Add "${locale}" to "${key}".`, source);
}

function takeInline(route: Route, pattern: string, { name, source }: RouteEntry): string {
  const seen: string[] = [];
  return extractInline(pattern, (key, requirement, fallback) => {
    if (seen.includes(key)) {
      throw invalidRoute(route.name, `The placeholder "{${key}}" is used twice.`, 'Rename one of them.', source);
    }
    seen.push(key);
    if (requirement !== undefined) setOwn(route.requirements, key, cleanRequirement(name, key, requirement, source));
    if (fallback !== undefined) setOwn(route.defaults, key, fallback);
  });
}

function assign<T>(target: Record<string, T>, values: Record<string, T>, except: string | undefined): void {
  for (const key of Object.keys(values)) if (key !== except) setOwn(target, key, values[key]!);
}
