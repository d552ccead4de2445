import { resolve } from 'node:path';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Importer } from '../../support/modules/import-file.js';
import { pickExport, type Namespace } from '../../support/modules/pick-export.js';
import type { ActivePackage } from '../plan/snapshot.js';
import type { ActionContext } from './action-manager.js';
import type { Caller } from './caller.js';
import { dueMigrations, methodOf } from './pending-migrations.js';
import type { Transaction } from './transaction.js';

type Up = (container: unknown, context: ActionContext) => unknown;

export const MISSING_UP_FIX = 'Export up(container, context). If the file is no migration, start its name with "_".';

function upOf(module: Namespace, place: { package: string; file: string }): Up {
  let up: unknown;
  try {
    up = pickExport(module, 'up', place, place.file);
  } catch {
    // Its advice is for a reference in a manifest.
  }
  if (typeof up === 'function') return up as Up;
  throw new BundlebootError('EXPORT_NOT_FOUND', 'The migration exports no function "up".', {
    ...place,
    fix: MISSING_UP_FIX,
  });
}

/** Runs a package's due migrations and records each as it ends. One that is put off holds back those after it. */
export async function runMigrations(
  pkg: ActivePackage,
  container: unknown,
  { projectDir, importFile, caller }: { projectDir: string; importFile: Importer; caller: Caller },
  transaction: Transaction,
): Promise<void> {
  const about = { packageName: pkg.name, version: pkg.version, packageDir: resolve(projectDir, pkg.dir) };
  for (const migration of dueMigrations(transaction.entries, pkg)) {
    const place = { package: pkg.name, file: migration.module };
    const up = upOf(await transaction.hold(() => importFile(place.file, place)), place);
    const run = (context: ActionContext): unknown => up(container, context);
    if (!(await caller.call({ method: methodOf(migration), about, run, file: place.file }, transaction))) return;
    const entry = transaction.entries.get(pkg.name)!;
    transaction.set(pkg.name, { ...entry, migrations: [...(entry.migrations ?? []), migration.name] });
    await transaction.save();
  }
}
