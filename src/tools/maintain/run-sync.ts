import { Actions } from '../../autoloader/actions/actions.js';
import type { ActionResult } from '../../autoloader/actions/caller.js';
import { inspectProject, type Inspection } from '../../autoloader/plan/inspect-project.js';
import { syncProject } from '../../autoloader/publish-plan.js';
import { createImporter } from '../../support/modules/import-file.js';
import type { Project } from '../../autoloader/project/locate.js';
import { listActionStates, pendingActionsOf, readSituation, type PendingAction } from '../inspect/action-states.js';
import { listFileChanges, type ChangedFile } from '../inspect/file-changes.js';
import { snapshotWarnings } from '../inspect/warnings.js';
import { mergeCopies, type MergeResult } from './merge-copies.js';

export interface SyncRequest {
  /** Only work out what would happen. */
  dryRun?: boolean;
  merge?: boolean;
  /** With `false` the ledger is not even read. The default is the `actions` setting. */
  actions?: boolean;
  /** The packages that the user has just had removed. */
  removing?: string[];
}

export interface SyncReport {
  environment: string;
  files: ChangedFile[];
  merges: MergeResult[];
  /** Edited copies that an upgrade still waits beside. */
  diverged: string[];
  /** The pre-boot actions that were called. */
  actions: ActionResult[];
  pending: PendingAction[];
}

const divergedIn = ({ publication }: Inspection): string[] =>
  publication.copies.filter(({ state }) => state === 'diverged').map(({ file }) => file);

type Published = Pick<SyncReport, 'files' | 'merges'> & { inspection: Inspection };

const unmerged = (inspection: Inspection): Published => ({
  inspection,
  files: listFileChanges(inspection),
  merges: [],
});

async function syncOnly(project: Project, warn: (message: string) => void): Promise<Published> {
  return unmerged(await syncProject(project, { given: undefined, warn, mustWrite: true }));
}

async function syncAndMerge(project: Project, warn: (message: string) => void): Promise<Published> {
  // An edited copy may be what no longer fits the package, for example by importing a file that has moved. If merging
  // does not mend that, the second sync fails in the same way.
  const first = await syncOnly(project, warn).catch(() => undefined);
  if (first !== undefined && divergedIn(first.inspection).length === 0) return first;
  const merges = await mergeCopies(project, warn);
  const second = await syncOnly(project, warn);
  const offers = new Set(merges.filter(({ outcome }) => outcome === 'merged').map(({ file }) => `${file}.new`));
  return {
    ...second,
    merges,
    files: [...(first?.files ?? []), ...second.files].filter(({ file }) => !offers.has(file)),
  };
}

/** What a boot does before it loads bundles, for the tools: there is no container, so post-boot actions stay pending. */
export async function runSync(
  project: Project,
  request: SyncRequest,
  warn: (message: string) => void,
): Promise<SyncReport> {
  const { inspection, files, merges } = request.dryRun
    ? unmerged(await inspectProject(project, undefined))
    : await (request.merge ? syncAndMerge : syncOnly)(project, warn);
  // The warning of a copy that could not be merged would only advise to merge it.
  const isReported = (warning: string): boolean => merges.some(({ file }) => warning.includes(`${file}.new`));
  for (const warning of snapshotWarnings(inspection.snapshot)) if (!isReported(warning)) warn(warning);
  const options = { isFresh: true, removing: request.removing };
  const actions = new Actions(project, inspection.plan, createImporter(project.dir), warn, options);
  const runs = !request.dryRun && (request.actions ?? project.settings.actions);
  if (runs) await actions.preBoot();
  // Where a release step runs the actions, a sync must work without the database.
  const isBlind =
    request.actions === false || (!runs && !project.settings.actions && project.settings.ledger !== undefined);
  const pending = isBlind ? [] : pendingActionsOf(listActionStates(await readSituation(project, inspection.plan)));
  return {
    environment: project.environment,
    files,
    merges,
    diverged: divergedIn(inspection),
    actions: actions.results,
    pending,
  };
}
