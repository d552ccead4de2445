import { appParameters } from '../../autoloader/app-parameters.js';
import type { Snapshot } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { buildRoutes, type UnexpandedImport } from '../../autoloader/routing/build-routes.js';
import type { Route } from '../../autoloader/routing/route.js';
import type { BundlebootError } from '../../support/errors/bundleboot-error.js';

export interface RouteList {
  /** In match order. */
  routes: Route[];
  /** Imports whose loaders are the app's code, which the tools do not run. */
  unexpanded: UnexpandedImport[];
  warnings: string[];
  /** What fails the boot unless code adds a route. They are among the warnings too. */
  faults: BundlebootError[];
}

export async function listRoutes(project: Project, { config, routing, plan }: Snapshot): Promise<RouteList> {
  const parameters = appParameters(project, { config, plan });
  const unexpanded: UnexpandedImport[] = [];
  const warnings: string[] = [];
  const faults: BundlebootError[] = [];
  const routes = await buildRoutes(routing, {
    environment: project.environment,
    projectDir: project.dir,
    loaders: {},
    resolve: parameters.fill,
    onUnexpanded: (each) => unexpanded.push(each),
    onUnamended(error) {
      // A bundle or a loader may add the route in code.
      if (plan.bundles.length === 0 && unexpanded.length === 0) throw error;
      faults.push(error);
      warnings.push(`${error.message}\nThe boot fails unless code adds that route.`);
    },
    warn: (message) => warnings.push(message),
  });
  return { routes, unexpanded, warnings, faults };
}
