import type { Snapshot } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { buildRoutes, type UnexpandedImport } from '../../autoloader/routing/build-routes.js';
import type { Route } from '../../autoloader/routing/route.js';
import { parametersFor } from './config-values.js';

export interface RouteList {
  /** In match order. */
  routes: Route[];
  /** Imports whose loaders are the app's code, which the tools do not run. */
  unexpanded: UnexpandedImport[];
}

export async function listRoutes(project: Project, { config, routing, plan }: Snapshot): Promise<RouteList> {
  const parameters = parametersFor(project, { config, plan });
  const unexpanded: UnexpandedImport[] = [];
  const routes = await buildRoutes(routing, {
    environment: project.environment,
    projectDir: project.dir,
    loaders: {},
    resolve: parameters.fill,
    onUnexpanded: (each) => unexpanded.push(each),
  });
  return { routes, unexpanded };
}
