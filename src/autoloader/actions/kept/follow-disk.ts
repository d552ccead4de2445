import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf } from '../../../support/errors/thrown.js';
import { trace } from '../../../support/files/builtins.js';
import type { ActivePackage } from '../../plan/snapshot.js';
import { Keeper } from './keep-package.js';
import { isNoted, noteFile } from './last-install.js';
import type { Situation } from '../situation.js';
import type { Transaction } from '../transaction.js';

function note(situation: Situation, stamp: string): void {
  const file = join(situation.projectDir, noteFile(situation));
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, stamp);
  } catch (error) {
    trace('the install is not noted: %s', messageOf(error));
  }
}

/**
 * Brings the kept copies of `packages` up to date, and takes the lock only if one is behind. Dependencies, which may be
 * large, are compared only after an install.
 */
export async function followDisk(
  situation: Situation,
  packages: ActivePackage[],
  stamp: string | undefined,
  underLock: (work: (transaction: Transaction) => Promise<void>) => Promise<void>,
): Promise<void> {
  const keeper = new Keeper(situation.projectDir);
  const mayHaveInstalled = stamp === undefined || !isNoted(situation, stamp);
  const behind = packages.filter((pkg) =>
    keeper.isBehind(pkg, situation.entries.get(pkg.name)!.setUp!.kept!.folder, mayHaveInstalled),
  );
  if (behind.length > 0) {
    await underLock(async (transaction) => {
      for (const pkg of behind) {
        const entry = transaction.entries.get(pkg.name);
        if (!entry?.setUp?.kept || entry.version !== pkg.version || !(await transaction.isWritable())) continue;
        transaction.set(pkg.name, { ...entry, setUp: { ...entry.setUp, kept: await keeper.keep(pkg) } });
      }
    });
  }
  if (stamp !== undefined && mayHaveInstalled) note(situation, stamp);
}
