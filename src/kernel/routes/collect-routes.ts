import {
  buildRoutes,
  concatTrees,
  treeFromDefinitions,
  unloadedWarnings,
  wrapTree,
  writtenInRoutes,
  type Host,
  type Parameters,
  type RouteTree,
} from '../../autoloader/host.js';
import type { Route, RouteLoader } from '../../index.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { toProjectPath } from '../../support/files/project-path.js';
import type { Bundle } from '../bundle.js';
import { loadGlob } from '../container/load-modules.js';
import type { ServiceClass } from '../container/types.js';
import { attempt, authorOf, type AppHooks, type LoadedBundle } from '../lifecycle/bundles.js';
import { addPackageRoutes } from './package-routes.js';
import { RouteConfigurator } from './route-configurator.js';
import { DecoratedRoutes } from './route-decorator.js';

/** Marks the app's routes from code while the routes are built. */
const FROM_APP = 'bundleboot.from_app';

function attributeLoader(host: Host, decorated: DecoratedRoutes): RouteLoader {
  return async (resource, { dir, exclude }) => {
    const root = toProjectPath(host.projectDir, dir);
    const glob = { patterns: [resource], exclude, root, place: {}, rank: 0, tags: [], shared: true };
    const quiet = {
      projectDir: host.projectDir,
      importModule: host.importModule.bind(host),
      derive: host.derive.bind(host),
      warn: () => {},
    };
    const definitions = decorated.read(await loadGlob(glob, quiet));
    if (Object.keys(definitions).length > 0) return definitions;
    const problem = `No module at "${resource}" (from "${root}") exports a class with routes.`;
    const fix = 'Correct the path, and export classes that have @Route or "kernel.route" tags.';
    // A glob may well match nothing yet.
    if (!resource.includes('*')) throw new BundlebootError('IMPORT_NOT_FOUND', problem, { fix });
    host.warn(`${problem}\nFix: ${fix}`);
    return definitions;
  };
}

/** All routes in match order: the app's from code, then the routing files', with the bundles' from code among them. */
export async function collectRoutes(
  kernel: AppHooks,
  host: Host,
  bundles: LoadedBundle[],
  parameters: Parameters,
): Promise<Route[]> {
  const decorated = new DecoratedRoutes();
  const configure = async (owner: Bundle<unknown>, name: string, source: Route['source']): Promise<RouteTree> => {
    const routes = new RouteConfigurator(host, source, decorated);
    await attempt(`${name}'s configureRoutes()`, source, () => owner.configureRoutes?.(routes));
    const tree = await routes.finish();
    for (const warning of tree.warnings) host.warn(warning);
    return tree;
  };
  const coded = new Map<LoadedBundle, RouteTree>();
  const ofApp: RouteTree[] = [];
  for (const bundle of bundles.filter(({ value }) => value.configureRoutes !== undefined)) {
    const tree = await configure(bundle.value, bundle.about.name, authorOf(bundle, host));
    if (bundle.own) ofApp.push(tree);
    else coded.set(bundle, tree);
  }
  ofApp.push(treeFromDefinitions(decorated.read([kernel.constructor as ServiceClass], kernel), { root: '.' }));
  ofApp.push(await configure(kernel, 'The kernel', { root: '.' }));

  const files = await host.getFiles();
  for (const warning of unloadedWarnings(files.routing, ofApp)) host.warn(warning);
  const hasRoutesFromCode = coded.size > 0 || ofApp.some(({ entries }) => entries.length > 0);
  if (!hasRoutesFromCode && files.fixedRoutes !== undefined) return files.fixedRoutes;

  // The app's routes are built last, to replace others of their names, and then moved ahead of any catch-all.
  const marked = wrapTree(concatTrees(ofApp), { options: { [FROM_APP]: true } });
  const tree = await addPackageRoutes(host, concatTrees([files.routing, marked]), coded, bundles);
  const loaders = { attribute: attributeLoader(host, decorated), ...(await host.getRouteLoaders()) };
  const { environment, projectDir } = host;
  parameters.expect(() => writtenInRoutes(tree.entries));
  const routes = await buildRoutes(tree, {
    environment,
    projectDir,
    loaders,
    warn: host.warn,
    resolve: parameters.fill,
  });
  const first = new Set(routes.filter(({ options }) => options[FROM_APP]));
  for (const { options } of first) delete options[FROM_APP];
  return [...first, ...routes.filter((route) => !first.has(route))];
}
