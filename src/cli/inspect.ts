import type { Inspection } from '../autoloader/sync-project.js';
import type { Project } from '../project/locate.js';
import { snapshotWarnings } from '../report/warnings.js';
import { printWarning } from './output.js';

/** Reads the app's plan, config and routes without changing anything, and prints the warnings. */
export async function inspect(project: Project): Promise<Inspection> {
  const inspection = await (await import('../autoloader/sync-project.js')).inspectProject(project, undefined);
  snapshotWarnings(inspection.snapshot).forEach(printWarning);
  return inspection;
}
