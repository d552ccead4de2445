// All that a host may use of the autoloader besides its public entry. The kernel imports no other module of it.

// The boot
export type { PackageChange } from './actions/actions.js';
export { subjectOf } from './actions/pending-migrations.js';
export { Host, HOST_SCOPE, type HostScope } from './app-host.js';
export { environmentFor, locateBuild } from './build.js';
export { importPlanning } from './import-planning.js';
export { Assets, ASSETS_PATH } from './load/assets.js';
export { Resources } from './load/resources.js';
export { chooseSupply, withoutPackages, type OpenSupply } from './supply.js';
export const importIsolatedSupply = (): Promise<typeof import('./isolated-supply.js')> =>
  import('./isolated-supply.js');

// The project
export { loadDotenv } from './project/dotenv.js';
export { isDebugEnvironment } from './project/environment.js';
export { defaultKernelDir, findProjectDir, locateProject, toAbsolutePath } from './project/locate.js';
export { MANIFEST_NAMES } from './project/manifest-names.js';

// Config
export { joinExpression } from './config/join-expression.js';
export { importReferences, PlacedReference, placedSection, placeReferences } from './config/config-references.js';
export { mapTree } from './config/references.js';
export type { MergedConfig } from './config/merged-config.js';
export type { MissingVariable } from './config/env/missing-variables.js';
export { originOf } from './config/origins.js';
export type { Parameters } from './config/parameters.js';
export type { Sources } from './config/sources.js';

// Routes
export { buildRoutes } from './routing/build-routes.js';
export { parseController } from './routing/parse-controller.js';
export { CALLBACKS, HOOKS, isWrittenHook, mergeFastifyOptions } from './routing/fastify-options.js';
export type { ImportKeys, Localized, RouteSettings } from './routing/route-definition.js';
export { concatTrees, treeFromDefinitions, wrapTree, type RouteEntry, type RouteTree } from './routing/route-tree.js';
export { unloadedWarnings } from './routing/unloaded.js';
export { writtenInRoutes } from './routing/written-in-routes.js';
export type { MatchResult } from './routing/urls/matcher.js';
export { isHost, RouteTable, type GenerateOptions, type RouterBase } from './routing/urls/route-table.js';
export { decodePath, keepOnHost, pathOf } from './routing/urls/url-path.js';
