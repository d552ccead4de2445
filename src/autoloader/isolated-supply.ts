import { Reader } from '../support/files/reader.js';
import { createImporter, type ImportModule } from '../support/modules/import-file.js';
import { createMemoryLedger } from './actions/ledger/memory-ledger.js';
import { importPlanning } from './import-planning.js';
import type { Snapshot } from './plan/snapshot.js';
import type { Project } from './project/locate.js';
import type { Supply } from './supply.js';

/** For a boot that leaves no trace: it plans afresh, publishes and caches nothing, and has its ledger in memory. */
export function isolatedSupply(project: Project, importModule?: ImportModule): Supply {
  const ledger = createMemoryLedger();
  const plan = async (given: readonly string[]): Promise<{ snapshot: Snapshot }> => ({
    snapshot: (await (await importPlanning('inspectProject')).inspectProject(project, given)).snapshot,
  });
  const derive: Supply['derive'] = (_, compute) => compute(new Reader(project.dir));
  return {
    project,
    isBuilt: false,
    plan,
    preview: async (given) => (await plan(given)).snapshot.plan,
    derive,
    resolveModule: async (specifier, root) =>
      (await importPlanning('resolveModule')).resolveModule(new Reader(project.dir), specifier, root),
    importFile: createImporter(project.dir, importModule),
    openLedger: () => Promise.resolve(ledger),
  };
}
