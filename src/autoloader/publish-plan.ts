import { cacheKey } from './cache/cache-key.js';
import { writeCache } from './cache/write-cache.js';
import { loadConfig } from './config/load-config.js';
import { messageOf } from '../support/errors/thrown.js';
import { trace } from '../support/files/builtins.js';
import { Reader } from '../support/files/reader.js';
import { isReadOnly, writeFiles, type FileChange } from '../support/files/write-files.js';
import { acquireFileLock } from '../support/process-lock/file-lock.js';
import { makePlan, type Draft } from './plan/make-plan.js';
import type { BootPlan, Snapshot } from './plan/snapshot.js';
import type { Project } from './project/locate.js';
import { STATE_DIR } from '../support/files/work-folder.js';
import { planShippedTexts } from './publish/shipped-texts.js';
import { buildFixedRoutes } from './routing/fixed-routes.js';
import { readRouting } from './routing/read-routing.js';
import { checkRequirements, declaresAny } from './load/given-bundles.js';

/** A draft with its config and routing files read, and so validated. */
export interface Inspection extends Draft {
  snapshot: Snapshot;
  /** What publishing would change. */
  changes: (FileChange & { isNew: boolean })[];
}

export interface SyncOptions {
  /** The names of the app's own bundles. The CLI does not know them. */
  given: readonly string[] | undefined;
  warn: (message: string) => void;
  /** Fail on a read-only disk, where a boot would go on from memory. */
  mustWrite?: boolean;
}

export async function readFiles(reader: Reader, plan: BootPlan): Promise<Snapshot> {
  const config = await loadConfig(reader, plan.sources);
  const routing = await readRouting(reader, plan.sources);
  return { plan, config, routing, fixedRoutes: await buildFixedRoutes(routing, plan.environment, reader.projectDir) };
}

/** Everything that can be found wrong without running code is found here, before anything is written. */
export async function inspectProject(project: Project, given: readonly string[] | undefined): Promise<Inspection> {
  const draft = await makePlan(project, given);
  checkRequirements(draft.plan, given);
  const { reader, plan, publication } = draft;
  const changes = publication.changes.map((change) => ({ ...change, isNew: reader.read(change.file) === undefined }));
  return { ...draft, snapshot: await readFiles(reader, plan), changes };
}

/** Whether the files about to change are as they were when the changes were worked out. */
function isUndisturbed({ reader, publication, changes }: Inspection): boolean {
  const now = new Reader(reader.projectDir);
  return [publication.lockFile, ...changes.map(({ file }) => file)].every((file) => {
    const [before, after] = [reader.read(file), now.read(file)];
    return before === undefined || after === undefined ? before === after : before.equals(after);
  });
}

async function publish(project: Project, first: Inspection, { given, warn }: SyncOptions): Promise<Inspection> {
  const texts = planShippedTexts(first.reader, first.publication);
  if (first.changes.length + texts.length === 0) return first;
  const lock = await acquireFileLock(project.dir, warn);
  try {
    const inspection = isUndisturbed(first) ? first : await inspectProject(project, given);
    const { reader, publication, changes } = inspection;
    if (changes.length > 1000) lock.keepAlive();
    await writeFiles(project.dir, inspection === first ? texts : planShippedTexts(reader, publication), {
      within: STATE_DIR,
    });
    await writeFiles(project.dir, changes, { within: publication.dir });
    for (const notice of publication.notices) warn(notice);
    return inspection;
  } finally {
    await lock.release();
  }
}

/** Plans afresh, publishes, and caches the result. The `changes` that it returns have been made. */
export async function syncProject(project: Project, options: SyncOptions): Promise<Inspection> {
  const { given = [], mustWrite } = options;
  let inspection = await inspectProject(project, options.given);
  try {
    inspection = await publish(project, inspection, options);
  } catch (error) {
    if (inspection.changes.length > 0 && (mustWrite || !isReadOnly(error))) throw error;
    trace('going on from memory: %s', messageOf(error));
    return { ...inspection, changes: [] };
  }
  const { reader, snapshot, changes } = inspection;
  await writeCache(reader, cacheKey(project, declaresAny(snapshot.plan, given) ? given : []), snapshot, changes);
  return inspection;
}
