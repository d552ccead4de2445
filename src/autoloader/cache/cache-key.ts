import { exportConditions, preservesSymlinks } from '../../support/modules/export-conditions.js';
import type { Project } from '../project/locate.js';
import { OWN_MODULE } from './own-module.js';

/** Everything besides files that a cached value depends on. */
export function cacheKey({ environment, kernelDir, overrides }: Project, subject: unknown): string {
  // No plan depends on these two, and the ledger's URL may hold a password.
  const options = {
    ...overrides,
    ledger: undefined,
    actions: typeof overrides.actions === 'boolean' ? undefined : overrides.actions,
  };
  const build = OWN_MODULE?.slice(OWN_MODULE.lastIndexOf('/') + 1);
  const runtime = [exportConditions(), preservesSymlinks(), process.versions.pnp];
  return JSON.stringify([subject, environment, kernelDir, options, build, runtime]);
}
