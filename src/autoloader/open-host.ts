import type { BootPlan, Snapshot } from './plan/snapshot.js';
import { Boot } from './boot.js';
import type { Host } from './host.js';
import { importPlanning } from './import-planning.js';
import type { OpenSupply, Supply } from './supply.js';

/** The key under which the snapshot of an app without an autoloader is derived. */
export const APP_FILES = 'app files';

function appOnly(supply: Supply): Supply {
  const { environment } = supply.project;
  const sources = {
    environment,
    kernelDir: supply.project.kernelDir,
    config: [],
    routing: [],
    priorities: [],
    bundles: {},
  };
  const none = { bundles: [], skipped: [], unmet: [], packages: [], removed: [], absent: [], warnings: [] };
  const plan: BootPlan = { environment, sources, ...none };
  const snapshot = (): Promise<Snapshot> =>
    supply.derive(APP_FILES, async (reader) => (await importPlanning('syncProject')).readFiles(reader, plan));
  return { ...supply, plan: () => Promise.resolve(plan), snapshot };
}

/** A host for a kernel that lists its bundles by hand: the app's own files, with no discovery and no actions. */
export function openHost(kernelDir: string, environment: string, openSupply: OpenSupply): Host {
  return new Boot({
    environment,
    openSupply: () => appOnly(openSupply(kernelDir, environment, { actions: false })),
    given: [],
  });
}
