export { BundlebootError } from './errors/bundleboot-error.js';
export type { ErrorCode } from './errors/error-code.js';
export type { Plan, PlannedBundle, SkippedBundle } from './plan/plan.js';
export type { Route } from './routing/route.js';
