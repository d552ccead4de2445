export { ActionManager, type ActionContext, type UpdateContext } from './actions/action-manager.js';
export type { Build } from './autoloader/build.js';
export { BundlesAutoloader, type AutoloaderOptions } from './autoloader/bundles-autoloader.js';
export { BundlebootError } from './errors/bundleboot-error.js';
export type { ErrorCode } from './errors/error-code.js';
export type { Plan, PlannedBundle, SkippedBundle } from './plan/plan.js';
export type { Route } from './routing/route.js';
export type { RouteDefinition, RouteDefinitions } from './routing/route-definition.js';
export type { RouteLoader, RouteLoaderContext } from './routing/route-loader.js';
