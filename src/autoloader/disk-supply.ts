import { cacheKey } from './cache/cache-key.js';
import { readCache, type Purpose } from './cache/read-cache.js';
import { path } from '../support/files/builtins.js';
import { joinPath } from '../support/files/project-path.js';
import type { Reader } from '../support/files/reader.js';
import { statOf } from '../support/files/stamp.js';
import { createImporter } from '../support/modules/import-file.js';
import type { Snapshot } from './plan/snapshot.js';
import type { Project } from './project/locate.js';
import { LOCK_DIR } from '../support/files/work-folder.js';
import { declaresAny } from './load/given-bundles.js';
import { importPlanning } from './import-planning.js';
import type { Supply } from './supply.js';

/** The CLI and the app share one cached plan, unless the app gives a bundle that a manifest declares too. */
async function cachedSnapshot(
  project: Project,
  given: readonly string[],
  purpose: Purpose,
): Promise<Snapshot | undefined> {
  const general = await readCache<Snapshot>(project.dir, cacheKey(project, []), purpose);
  if (given.length === 0 || (general !== undefined && !declaresAny(general.plan, given))) return general;
  return readCache<Snapshot>(project.dir, cacheKey(project, given), purpose);
}

/** Answers from the cache. The code that plans, and the libraries that it needs, load only when the cache is stale. */
export function diskSupply(project: Project): Supply {
  const derive = async <T>(subject: string, compute: (reader: Reader) => Promise<T>): Promise<T> => {
    const key = cacheKey(project, subject);
    const cached = await readCache<{ value: T }>(project.dir, key, 'boot');
    if (cached !== undefined) return cached.value;
    const [{ Reader }, { writeCache }] = await Promise.all([
      import('../support/files/reader.js'),
      import('./cache/write-cache.js'),
    ]);
    const reader = new Reader(project.dir);
    const value = await compute(reader);
    await writeCache(reader, key, { value });
    return value;
  };
  return {
    project,
    derive,
    importFile: createImporter(project.dir),
    plan: async (given) => {
      const known =
        (await cachedSnapshot(project, given, 'report')) ??
        (await (await importPlanning('makePlan')).makePlan(project, given));
      return known.plan;
    },
    snapshot: async (given, warn) => {
      if (statOf(path.join(project.dir, LOCK_DIR))) await (await import('./actions/tidy-up.js')).tidyUp(project);
      const cached = await cachedSnapshot(project, given, 'boot');
      return cached ?? (await (await importPlanning('syncProject')).syncProject(project, { given, warn })).snapshot;
    },
    resolveModule: async (specifier, root) => {
      const file = joinPath(root, specifier);
      if (specifier.startsWith('.') && statOf(path.resolve(project.dir, file))?.isFile()) return file;
      return derive(`module ${specifier} from ${root}`, async (reader) => {
        return (await importPlanning('resolveModule')).resolveModule(reader, specifier, root);
      });
    },
  };
}
