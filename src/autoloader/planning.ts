// The code that reads packages, YAML and globs, each part loaded on demand. It is an entry of its own in the build.

export const makePlan = (): Promise<typeof import('./plan/make-plan.js')> => import('./plan/make-plan.js');
export const inspectProject = (): Promise<typeof import('./plan/inspect-project.js')> =>
  import('./plan/inspect-project.js');
export const publishPlan = (): Promise<typeof import('./publish-plan.js')> => import('./publish-plan.js');
export const resolveModule = (): Promise<typeof import('./discovery/resolve-module.js')> =>
  import('./discovery/resolve-module.js');
export const loadConfig = (): Promise<typeof import('./config/load-config.js')> => import('./config/load-config.js');
export const readRouting = (): Promise<typeof import('./routing/read-routing.js')> =>
  import('./routing/read-routing.js');
export const glob = (): Promise<typeof import('../support/files/glob.js')> => import('../support/files/glob.js');
