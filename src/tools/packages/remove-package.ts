import type { ActionResult } from '../../autoloader/actions/caller.js';
import { syncProject } from '../../autoloader/publish-plan.js';
import type { Project } from '../../autoloader/project/locate.js';
import type { SyncReport } from '../maintain/run-sync.js';
import { Checkpoint } from './checkpoint.js';
import { changePackages } from './package-change.js';
import { detectPackageManager } from './package-manager.js';
import { planRemoval } from './plan-removal.js';
import { keepUninstallCode } from './prepare-uninstall.js';
import type { Env } from '../run-program.js';
import { runStep } from '../step.js';
import { bundlesOnlyIn, straysOf, type ListedBundle } from './survey.js';

export interface RemoveReport extends SyncReport {
  package: string;
  /** Missing if it was declared but not on disk. */
  version?: string;
  packageManager: string;
  /** Those that went. */
  bundles: ListedBundle[];
}

/** Uninstalls a dependency of the app, and runs the uninstall actions. */
export async function removePackage(
  project: Project,
  name: string,
  env: Env,
  warn: (message: string) => void,
): Promise<RemoveReport> {
  const { version, leaving, plans } = await planRemoval(project, name, warn);
  const manager = await detectPackageManager(project.dir, env);
  const plan = plans.find(({ environment }) => environment === project.environment);
  // Uninstall actions run only for a package that lock.json knows.
  if (plan !== undefined) await syncProject(project, { given: undefined, warn, mustWrite: true });
  const names = (plan?.packages ?? []).map((pkg) => pkg.name).filter((each) => leaving.includes(each));
  const isShared = project.settings.ledger !== undefined;
  if (!isShared) await keepUninstallCode(project, plans, leaving, warn);

  return changePackages(project.dir, async (signal) => {
    const early = isShared ? await runStep<ActionResult[]>('uninstall', project, names.toReversed(), warn, signal) : [];
    const checkpoint = new Checkpoint(project, manager, plans.flatMap(straysOf));
    try {
      await manager.run('remove', [name], signal);
      checkpoint.restoreStrays();
    } catch (error) {
      await checkpoint.restore(signal.aborted, warn);
      throw error;
    } finally {
      checkpoint.close();
    }
    const report = await runStep<SyncReport>('sync', project, { removing: leaving }, warn, signal).catch(
      (error: Error) => {
        error.message += `\n${name} is removed all the same.`;
        throw error;
      },
    );
    const bundles = bundlesOnlyIn(plan, undefined).filter((bundle) => leaving.includes(bundle.package));
    return {
      package: name,
      version,
      packageManager: manager.name,
      bundles,
      ...report,
      actions: [...early, ...report.actions],
    };
  });
}
