import type { BootPlan, Snapshot } from '../plan/snapshot.js';
import { locateProject } from '../project/locate.js';
import { Boot } from './boot.js';
import { diskSupply } from './disk-supply.js';
import type { Host } from './host.js';
import type { Supply } from './supply.js';

function appOnlySupply(kernelDir: string, environment: string): Supply {
  const supply = diskSupply(locateProject(kernelDir, environment, { actions: false }));
  const sources = { environment, kernelDir: supply.project.kernelDir, config: [], routing: [], bundles: {} };
  const none = { bundles: [], skipped: [], unmet: [], packages: [], removed: [], absent: [], warnings: [] };
  const plan: BootPlan = { environment, sources, ...none };
  const snapshot = (): Promise<Snapshot> =>
    supply.derive('app files', async (reader) => (await import('./sync-project.js')).readFiles(reader, plan));
  return { ...supply, plan: () => Promise.resolve(plan), snapshot };
}

/** A host for a kernel that lists its bundles by hand: the app's own files, with no discovery and no actions. */
export function openHost(kernelDir: string, environment: string): Host {
  return new Boot({ environment, openSupply: () => appOnlySupply(kernelDir, environment), given: [] });
}
