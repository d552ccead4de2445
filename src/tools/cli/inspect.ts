import type { Inspection } from '../../autoloader/plan/inspect-project.js';
import type { Project } from '../../autoloader/project/locate.js';
import { snapshotWarnings } from '../inspect/warnings.js';
import { printWarning } from './output.js';

/** Reads the app's plan, config and routes without changing anything, and prints the warnings. */
export async function inspect(project: Project): Promise<Inspection> {
  const inspection = await (
    await import('../../autoloader/plan/inspect-project.js')
  ).inspectProject(project, undefined);
  snapshotWarnings(inspection.snapshot).forEach(printWarning);
  return inspection;
}
