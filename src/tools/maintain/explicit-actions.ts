import { Actions } from '../../autoloader/actions/actions.js';
import type { ActionResult } from '../../autoloader/actions/caller.js';
import type { Transaction } from '../../autoloader/actions/transaction.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Warn } from '../../support/errors/emit-warning.js';
import { didYouMean } from '../../support/errors/suggest.js';
import type { LedgerEntry } from '../../autoloader/actions/ledger/entry.js';
import { createImporter } from '../../support/modules/import-file.js';
import { makePlan } from '../../autoloader/plan/make-plan.js';
import type { BootPlan } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { LEDGER_FILE } from '../../support/files/work-folder.js';

async function openActions(project: Project, warn: Warn): Promise<Actions> {
  return new Actions(project, (await makePlan(project)).plan, createImporter(project.dir), warn);
}

async function entryToChange(
  { environment, bundles }: BootPlan,
  name: string,
  transaction: Transaction,
): Promise<LedgerEntry> {
  const entry = transaction.entries.get(name);
  if (entry === undefined) {
    // Actions belong to the package, which may have other bundles too, so a bundle's name is not taken for it.
    const owner = bundles.find((bundle) => bundle.name === name)?.package;
    const hint = owner ? ` That is a bundle; its package is "${owner}".` : didYouMean(name, transaction.entries.keys());
    const problem = `The ledger has no entry for "${name}" in ${environment}.${hint}`;
    throw new BundlebootError('INVALID_ARGUMENT', problem, { fix: 'See "bundleboot actions", and check --env.' });
  }
  if (await transaction.isWritable()) return entry;
  throw new BundlebootError('WRITE_FAILED', 'The ledger is read-only.', {
    file: LEDGER_FILE,
    fix: 'Run this as a user who may write it.',
  });
}

/** Runs a package's pre-boot uninstall action whatever `lock.json` says. The post-boot one is left for the next boot. */
export async function uninstallByCommand(project: Project, name: string, warn: Warn): Promise<ActionResult[]> {
  const actions = await openActions(project, warn);
  await actions.change(async (runner, { plan }, transaction) => {
    const { state, setUp } = await entryToChange(plan, name, transaction);
    if (state === 'uninstalled') return;
    const pkg = plan.packages.find((each) => each.name === name);
    if (setUp?.canUninstall && setUp.kept === undefined && pkg === undefined) {
      const fix = `Run this where it is still installed and active, or do without them: "bundleboot actions forget ${name} --env ${project.environment}".`;
      throw new BundlebootError('ACTION_FAILED', 'Its uninstall actions are neither installed nor kept.', {
        package: name,
        fix,
      });
    }
    // While the package is on disk, the next boot would otherwise install it again.
    await runner.uninstall(name, pkg, pkg && 'by command', transaction);
  });
  return actions.results;
}

/** Drops a package's entry and runs nothing. If the package is installed, the next boot runs its install actions. */
export async function forgetPackage(project: Project, name: string, warn: Warn): Promise<void> {
  const actions = await openActions(project, warn);
  await actions.change(async (_runner, { plan }, transaction) => {
    await entryToChange(plan, name, transaction);
    transaction.set(name, undefined);
  });
}
