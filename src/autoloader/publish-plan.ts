import { messageOf } from '../support/errors/thrown.js';
import { trace } from '../support/files/builtins.js';
import { Reader } from '../support/files/reader.js';
import { STATE_DIR } from '../support/files/work-folder.js';
import { isReadOnly, writeFiles } from '../support/files/write-files.js';
import { acquireFileLock } from '../support/process-lock/file-lock.js';
import { cacheKey } from './cache/cache-key.js';
import { writeCache } from './cache/write-cache.js';
import { declaresAny } from './plan/given-names.js';
import { inspectProject, type Inspection } from './plan/inspect-project.js';
import type { Project } from './project/locate.js';
import { planShippedTexts } from './publish/shipped-texts.js';

export interface PublishOptions {
  /** The names of the app's own bundles. The CLI does not know them. */
  given: readonly string[] | undefined;
  warn: (message: string) => void;
  /** Fail on a read-only disk, where a boot would go on from memory. */
  mustWrite?: boolean;
}

/** Whether the files about to change are as they were when the changes were worked out. */
function isUndisturbed({ reader, publication, changes }: Inspection): boolean {
  const now = new Reader(reader.projectDir);
  return [publication.lockFile, ...changes.map(({ file }) => file)].every((file) => {
    const [before, after] = [reader.read(file), now.read(file)];
    return before === undefined || after === undefined ? before === after : before.equals(after);
  });
}

async function writeUnderLock(
  project: Project,
  first: Inspection,
  { given, warn }: PublishOptions,
): Promise<Inspection> {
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

/** Publishes a fresh plan, and caches it. The `changes` that it returns have been made. */
export async function publishPlan(
  project: Project,
  inspection: Inspection,
  options: PublishOptions,
): Promise<Inspection> {
  const { given = [], mustWrite } = options;
  try {
    inspection = await writeUnderLock(project, inspection, options);
  } catch (error) {
    if (inspection.changes.length > 0 && (mustWrite || !isReadOnly(error))) throw error;
    trace('going on from memory: %s', messageOf(error));
    return { ...inspection, changes: [] };
  }
  const { reader, snapshot, changes } = inspection;
  await writeCache(reader, cacheKey(project, declaresAny(snapshot.plan, given) ? given : []), snapshot, changes);
  return inspection;
}

/** The same for a command, which always plans afresh. */
export async function syncProject(project: Project, options: PublishOptions): Promise<Inspection> {
  return publishPlan(project, await inspectProject(project, options.given), options);
}
