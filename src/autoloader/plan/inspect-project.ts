import type { Reader } from '../../support/files/reader.js';
import type { FileChange } from '../../support/files/write-files.js';
import { loadConfig } from '../config/load-config.js';
import type { Project } from '../project/locate.js';
import { buildFixedRoutes } from '../routing/fixed-routes.js';
import { readRouting } from '../routing/read-routing.js';
import { checkRequirements } from './given-names.js';
import { makePlan, type Draft } from './make-plan.js';
import type { BootPlan, Snapshot } from './snapshot.js';

/** A draft with its config and routing files read, and so validated. */
export interface Inspection extends Draft {
  snapshot: Snapshot;
  /** What publishing would change. */
  changes: (FileChange & { isNew: boolean })[];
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
