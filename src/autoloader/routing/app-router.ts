import type { Route } from './route.js';
import type { GenerateOptions } from './urls/route-table.js';

/** The route that takes a request. */
export interface RouteMatch {
  route: Route;
  /** The route's defaults, and over them the decoded values of its placeholders. */
  params: Record<string, unknown>;
}

/** The app's routes, for a host other than the kernel. */
export interface AppRouter {
  /** The first route that takes a method and a URL. A path will do, unless that route has a host or schemes. */
  match(method: string, url: string | URL): RouteMatch | undefined;
  /** The URL of a route. Values that fill no placeholder become the query. */
  generate(name: string, params?: Readonly<Record<string, unknown>>, options?: GenerateOptions): string;
  /** A route's controller as a function, if it needs no container. `Controller` is what the host takes it to be. */
  loadController<Controller = (...args: unknown[]) => unknown>(route: Route): Promise<Controller>;
}
