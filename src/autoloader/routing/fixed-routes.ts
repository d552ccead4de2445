import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { buildRoutes } from './build-routes.js';
import type { RouteTree } from './route-tree.js';
import type { Route } from './route.js';

/** The routes of a tree that needs no parameter, loader or route from code: those can be cached as they are. */
export async function buildFixedRoutes(
  tree: RouteTree,
  environment: string,
  projectDir: string,
): Promise<Route[] | undefined> {
  const giveUp = (): never => {
    throw new BundlebootError('INVALID_ROUTE', 'A route has a parameter or a warning.');
  };
  try {
    return await buildRoutes(tree, { environment, projectDir, loaders: {}, resolve: giveUp, warn: giveUp });
  } catch (error) {
    // The boot builds them with all that it has, and reports what is wrong then.
    if (error instanceof BundlebootError) return undefined;
    throw error;
  }
}
