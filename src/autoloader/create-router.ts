import { BundlebootError } from '../support/errors/bundleboot-error.js';
import { isMap } from '../support/files/json-value.js';
import type { Host } from './app-host.js';
import { ControllerLoader, needsKernel } from './load/load-controller.js';
import type { AppRouter, RouteMatch } from './routing/app-router.js';
import { hasHooks } from './routing/fastify-options.js';
import type { Route } from './routing/route.js';
import { RouteTable } from './routing/urls/route-table.js';
import { pathOf } from './routing/urls/url-path.js';

/** Serving a guarded route without its guard would let everybody in. */
function refuseGuarded(route: Route): void {
  if (route.condition !== '') throw needsKernel(route, 'it has a condition');
  if (hasHooks(route.fastify)) throw needsKernel(route, 'it has hooks');
}

function match(table: RouteTable, method: string, url: string): RouteMatch | undefined {
  const [, scheme, host] = /^(https?):\/\/(?:[^/?#]*@)?(\[[^\]]*\]|[^/?#:]*)/i.exec(url) ?? [];
  // The path is taken as it was sent: `new URL()` would resolve dots in it.
  const path = pathOf(url.replace(/#.*/s, ''));
  const result = table.match({ method: method.toUpperCase(), path, host, scheme: scheme?.toLowerCase() });
  if (result.kind !== 'found') return undefined;
  const { route, params } = result;
  refuseGuarded(route);
  if (scheme !== undefined || (route.host === '' && route.schemes.length === 0)) return { route, params };
  const problem = `The route "${route.name}" has a host or schemes, and match() was given only a path.`;
  const fix = 'Pass the whole URL, as in match("GET", "https://example.com/path").';
  throw new BundlebootError('INVALID_ARGUMENT', problem, { ...route.source, fix });
}

export async function createRouter(host: Host, routes: readonly Route[]): Promise<AppRouter> {
  const table = new RouteTable();
  table.setRoutes(routes);
  const { services } = (await host.getFiles()).config.values;
  const loader = new ControllerLoader(host, (id) => isMap(services) && Object.hasOwn(services, id));
  const controllers = new WeakMap<Route, unknown>();
  return {
    match: (method, url) => match(table, method, String(url)),
    generate: (...args) => table.generate(...args),
    loadController: async <Controller>(route: Route) => {
      if (!controllers.has(route)) controllers.set(route, await loader.load(route));
      return controllers.get(route) as Controller;
    },
  };
}
