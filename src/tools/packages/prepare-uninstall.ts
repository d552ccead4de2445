import { resolve } from 'node:path';
import { Actions } from '../../autoloader/actions/actions.js';
import type { ActionResult } from '../../autoloader/actions/caller.js';
import { Keeper } from '../../autoloader/actions/kept/keep-package.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Warn } from '../../support/errors/emit-warning.js';
import { statOf } from '../../support/files/stamp.js';
import { createImporter } from '../../support/modules/import-file.js';
import type { ActivePackage, BootPlan } from '../../autoloader/plan/snapshot.js';
import type { Project } from '../../autoloader/project/locate.js';
import { KEPT_DIR } from '../../support/files/work-folder.js';
import { uninstallByCommand } from '../maintain/explicit-actions.js';
import { readEntries } from './restore-ledger.js';

/** Keeps the uninstall code of these packages wherever the ledger on disk has none, or an older one than is installed. */
export async function keepUninstallCode(app: Project, plans: BootPlan[], leaving: string[], warn: Warn): Promise<void> {
  const keeper = new Keeper(app.dir);
  for (const plan of plans) {
    const project = { ...app, environment: plan.environment };
    const entries = await readEntries(project);
    const lacksCode = (pkg: ActivePackage): boolean => {
      const { name, version, actionManager } = pkg;
      const setUp = entries.get(name)?.setUp;
      if (!leaving.includes(name) || actionManager === undefined || !setUp?.canUninstall) return false;
      if (setUp.kept === undefined || statOf(resolve(app.dir, KEPT_DIR, setUp.kept.folder)) === undefined) return true;
      return entries.get(name)?.version === version && keeper.isBehind(pkg, setUp.kept.folder, true);
    };
    for (const pkg of plan.packages.filter(lacksCode)) {
      await new Actions(project, plan, createImporter(app.dir), warn).change(
        async (_runner, _situation, transaction) => {
          const entry = transaction.entries.get(pkg.name);
          if (entry?.setUp === undefined) return;
          transaction.set(pkg.name, { ...entry, setUp: { ...entry.setUp, kept: await keeper.keep(pkg) } });
        },
      );
    }
  }
}

/** With a ledger in PostgreSQL no code is kept, so all uninstall actions must finish while the packages are on disk. */
export async function uninstallInPlace(project: Project, names: string[], warn: Warn): Promise<ActionResult[]> {
  const results: ActionResult[] = [];
  const before = await readEntries(project);
  for (const name of names.filter((each) => before.get(each)?.state === 'installed')) {
    results.push(...(await uninstallByCommand(project, name, warn)));
    if (results.at(-1)?.outcome !== 'put-off') continue;
    const fix = 'Remove it again when the action can finish.';
    throw new BundlebootError('ACTIONS_PENDING', 'Its uninstall action was put off, so it stays.', {
      package: name,
      fix,
    });
  }
  const after = await readEntries(project);
  const owing = names.find((name) => after.get(name)?.postBoot.length);
  if (owing === undefined) return results;
  throw new BundlebootError(
    'ACTIONS_PENDING',
    'Its post-boot uninstall action needs the package, so it stays for now.',
    {
      package: owing,
      fix: 'Boot the app or run its "actions:run" command, and then remove it again.',
    },
  );
}
