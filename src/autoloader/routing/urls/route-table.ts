import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../../support/errors/suggest.js';
import type { Route } from '../route.js';
import { fillRoute } from './fill-route.js';
import { RouteMatcher, type MatchRequest, type MatchResult } from './matcher.js';

/** How `Router.generate()` writes a URL. */
export interface GenerateOptions {
  /** Include the scheme and the host. A route with a host or scheme of its own gets them anyway. */
  absolute?: boolean;
  /** The request to take the scheme, host and locale from. A configured `kernel.base_url` wins over it. */
  request?: { protocol: string; host: string; params?: unknown };
}

/** Where the app is served. */
export interface RouterBase {
  /** Such as `https://example.com`. */
  origin?: string;
  /** The path that the kernel is mounted under, without a trailing slash. */
  prefix(): string;
}

/** A name or an address, with or without a port. A `Host` header may hold anything. */
export function isHost(text: string): boolean {
  return /^(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?$/i.test(text);
}

/** Routes by name: matches requests to them, and generates their URLs. */
export class RouteTable {
  /** @internal */
  matcher = new RouteMatcher([]);
  #routes: readonly Route[] = [];
  #byName: Map<string, Route> | undefined;
  readonly #base: RouterBase;

  /** @internal */
  constructor(base: RouterBase = { prefix: () => '' }) {
    this.#base = base;
  }

  /** In match order. */
  get routes(): readonly Route[] {
    return this.#routes;
  }

  /** @internal */
  setRoutes(routes: readonly Route[]): void {
    this.matcher = new RouteMatcher(routes);
    this.#routes = routes;
    this.#byName = undefined;
  }

  /** The route of this name or alias. A localized route's own name gives the `locale`'s variant, else the first. */
  get(name: string, locale?: string): Route | undefined {
    const byName = (this.#byName ??= this.#indexNames());
    const variants = locale === undefined ? [] : [locale, locale.split(/[-_]/)[0]].map((each) => `${name}.${each}`);
    const variant = variants.map((each) => byName.get(each)).find((route) => route?.defaults._canonical_route === name);
    return variant ?? byName.get(name);
  }

  /** @internal What the routes say to a method and a path. Conditions hold unless `request.condition` says otherwise. */
  match(request: MatchRequest): MatchResult {
    return this.matcher.match(request);
  }

  /** The URL of a route. Values that fill no placeholder become the query. */
  generate(name: string, params: Readonly<Record<string, unknown>> = {}, options: GenerateOptions = {}): string {
    const { request, absolute } = options;
    const locale = params._locale ?? (request?.params as { _locale?: unknown } | undefined)?._locale;
    const route = this.get(name, typeof locale === 'string' ? locale : undefined) ?? this.#refuse(name);
    const localized = route.defaults._canonical_route !== undefined;
    const takesLocale = `${route.host}${route.path}`.includes('_locale}');
    const values = localized ? { ...params, _locale: null } : takesLocale ? { ...params, _locale: locale } : params;
    const { host, path } = fillRoute(route, values);
    const seen = request && isHost(request.host) ? `${request.protocol}://${request.host}` : '';
    const base = new URL(
      this.#base.origin ?? (/^https?:/.test(seen) && URL.canParse(seen) ? seen : 'http://localhost'),
    );
    const current = base.protocol.slice(0, -1);
    const scheme = route.schemes.length === 0 || route.schemes.includes(current) ? current : route.schemes[0]!;
    // Without a known host, a path is the only link that can be right: following it is redirected to the scheme.
    const leavesScheme = scheme !== current && (this.#base.origin !== undefined || seen !== '');
    if (!absolute && host === '' && !leavesScheme) return this.#base.prefix() + path;
    const port = scheme === current && base.port !== '' ? `:${base.port}` : '';
    return `${scheme}://${host || base.hostname}${port}${this.#base.prefix()}${path}`;
  }

  #indexNames(): Map<string, Route> {
    const byName = new Map(this.#routes.map((route) => [route.name, route]));
    for (const route of this.#routes) {
      for (const name of [...route.aliases, route.defaults._canonical_route]) {
        if (typeof name === 'string' && !byName.has(name)) byName.set(name, route);
      }
    }
    return byName;
  }

  #refuse(name: string): never {
    const problem = `There is no route named "${name}".${didYouMean(name, this.#byName?.keys() ?? [])}`;
    throw new BundlebootError('ROUTE_NOT_FOUND', problem, { fix: 'The command debug:router lists the routes.' });
  }
}
