import { path } from '../support/files/builtins.js';
import { joinPath } from '../support/files/project-path.js';
import type { Reader } from '../support/files/reader.js';
import { statOf } from '../support/files/stamp.js';
import { LOCK_DIR } from '../support/files/work-folder.js';
import { createImporter, type Importer, type ImportModule } from '../support/modules/import-file.js';
import type { Ledger } from './actions/ledger/ledger.js';
import { answerIn, openBuild, resolutionKey, type Build, type BuildData } from './build.js';
import { cacheKey } from './cache/cache-key.js';
import { readCache } from './cache/read-cache.js';
import { importPlanning } from './import-planning.js';
import { declaresAny } from './plan/given-names.js';
import type { Inspection } from './plan/inspect-project.js';
import type { BootPlan, Snapshot } from './plan/snapshot.js';
import { locateProject, type Project } from './project/locate.js';
import type { Settings } from './project/settings.js';

/** A plan that was known already, or a fresh one with what publishing it would change. */
export type Planned = { snapshot: Snapshot } | Inspection;

/** Where a boot gets its plan, its files and its modules from. `given` names the app's own bundles. */
export interface Supply {
  project: Project;
  /** Whether its answers are a build's. */
  isBuilt: boolean;
  /** The app is only being tried, so not even `runActions()` runs any. */
  isTrial?: boolean;
  plan(given: readonly string[]): Promise<Planned>;
  /** The plan for a report, which reads no YAML and writes nothing. Never the cache's: that does not follow what is skipped. */
  preview(given: readonly string[]): Promise<BootPlan>;
  /** A JSON value worked out from files, and cached under `key` for as long as they stay the same. */
  derive<T>(key: string, compute: (reader: Reader) => Promise<T>): Promise<T>;
  /** The file that a module named in YAML or a setting means, as seen from the package in `root`. */
  resolveModule(specifier: string, root: string): Promise<string>;
  importFile: Importer;
  /** Stands in for the ledger that the settings choose. */
  openLedger?: () => Promise<Ledger>;
}

/** `dir` is the absolute kernel folder, and `overrides` are the settings given in code. */
export type OpenSupply = (
  dir: string,
  environment: string,
  overrides: Partial<Settings>,
  importModule?: ImportModule,
) => Supply;

/** A build has imported its modules itself, so it has no use for `importModule`. */
export function chooseSupply(build: Build | undefined, byDefault?: ImportModule): OpenSupply {
  return (dir, environment, overrides, importModule = byDefault) => {
    if (build === undefined) {
      const project = locateProject(dir, environment, overrides);
      return { ...makeSupply(project), importFile: createImporter(project.dir, importModule) };
    }
    const { project, data, importFile } = openBuild(build, dir, environment, overrides);
    return { ...makeSupply(project, data), importFile };
  };
}

/** The CLI and the app share one cached plan, unless the app gives a bundle that a manifest declares too. */
async function cachedPlan(project: Project, given: readonly string[]): Promise<Snapshot | undefined> {
  if (statOf(path.join(project.dir, LOCK_DIR))) {
    await (await import('./actions/tidy-up.js')).tidyUp(project);
  }
  const general = await readCache<Snapshot>(project.dir, cacheKey(project, []));
  if (given.length === 0 || (general !== undefined && !declaresAny(general.plan, given))) return general;
  return readCache<Snapshot>(project.dir, cacheKey(project, given));
}

/**
 * Each answer comes from the build, else from the cache, else from planning. The code that plans, and the libraries
 * that it needs, load only then. A build has every answer, so with one nothing is scanned.
 */
export function makeSupply(project: Project, build?: BuildData): Supply {
  const derive = async <T>(subject: string, compute: (reader: Reader) => Promise<T>): Promise<T> => {
    if (build !== undefined) return answerIn(build.derived, subject) as T;
    const key = cacheKey(project, subject);
    const cached = await readCache<{ value: T }>(project.dir, key);
    return cached ? cached.value : (await import('./cache/write-cache.js')).computeAndCache(project.dir, key, compute);
  };

  return {
    project,
    isBuilt: build !== undefined,
    derive,
    importFile: createImporter(project.dir),
    plan: async (given) => {
      const snapshot = build?.snapshot ?? (await cachedPlan(project, given));
      return snapshot ? { snapshot } : (await importPlanning('inspectProject')).inspectProject(project, given);
    },
    preview: async (given) =>
      (build?.snapshot ?? (await (await importPlanning('makePlan')).makePlan(project, given))).plan,
    resolveModule: async (specifier, root) => {
      if (build !== undefined) return answerIn(build.resolved, resolutionKey(specifier, root));
      const file = joinPath(root, specifier);
      if (specifier.startsWith('.') && statOf(path.resolve(project.dir, file))?.isFile()) return file;
      return derive(`module ${specifier} from ${root}`, async (reader) =>
        (await importPlanning('resolveModule')).resolveModule(reader, specifier, root),
      );
    },
  };
}

/** For a kernel that lists its bundles by hand: the app's own files, with no discovery. */
export function withoutPackages(supply: Supply): Supply {
  const { environment, kernelDir } = supply.project;
  const sources = { environment, kernelDir, config: [], routing: [], priorities: [], bundles: {} };
  const none = { bundles: [], skipped: [], unmet: [], packages: [], removed: [], absent: [], warnings: [] };
  const read = async (reader: Reader): Promise<Snapshot> =>
    (await importPlanning('inspectProject')).readFiles(reader, { environment, sources, ...none });
  return { ...supply, plan: async () => ({ snapshot: await supply.derive('app files', read) }) };
}
