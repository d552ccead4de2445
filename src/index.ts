export { ActionManager, type ActionContext, type UpdateContext } from './autoloader/actions/action-manager.js';
export type { Build } from './autoloader/build.js';
export { BundlesAutoloader, type AutoloaderOptions } from './autoloader/bundles-autoloader.js';
export { BundlebootError } from './support/errors/bundleboot-error.js';
export type { ErrorCode } from './support/errors/error-code.js';
export type { Plan, PlannedBundle, SkippedBundle } from './autoloader/plan/plan.js';
export type { Route } from './autoloader/routing/route.js';
export type { RouteDefinition, RouteDefinitions } from './autoloader/routing/route-definition.js';
export type { RouteLoader, RouteLoaderContext } from './autoloader/routing/route-loader.js';
