import { exportConditions, preservesSymlinks } from '../../support/modules/export-conditions.js';
import type { Project } from '../project/locate.js';
import { OWN_MODULE } from './own-module.js';

/** A wrong value must miss the cache, so that planning reports it. */
const unlessValid = (value: unknown): unknown => (typeof value === 'boolean' ? undefined : value);

/** Everything besides files that a cached value depends on. */
export function cacheKey({ environment, kernelDir, overrides }: Project, subject: unknown): string {
  // No plan depends on these, and the ledger's URL may hold a password.
  const options = {
    ...overrides,
    ledger: undefined,
    actions: unlessValid(overrides.actions),
    autoUninstall: unlessValid(overrides.autoUninstall),
  };
  const build = OWN_MODULE?.slice(OWN_MODULE.lastIndexOf('/') + 1);
  const runtime = [exportConditions(), preservesSymlinks(), process.versions.pnp];
  return JSON.stringify([subject, environment, kernelDir, options, build, runtime]);
}
