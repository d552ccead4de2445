import { existsSync, readdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../../support/errors/thrown.js';
import { trace } from '../../../support/files/builtins.js';
import { TEMPORARY } from '../../../support/files/write-files.js';
import { KEPT_DIR } from '../../../support/files/work-folder.js';
import { readLedgerFile } from './ledger-file.js';

/** How `Keeper` names its folders. Nothing else is deleted, wherever a link may have put the parent. */
const KEPT_NAME = /@.*-[0-9a-f]{12}(\.|$)/;

/** Deletes kept packages that no environment needs any more. The caller holds the lock. What fails waits for next time. */
export function pruneKept(projectDir: string): void {
  const root = join(projectDir, KEPT_DIR);
  if (!existsSync(root)) return;
  try {
    const entries = [...readLedgerFile(projectDir).values()].flatMap((each) => [...each.values()]);
    const needed = new Set(
      entries.flatMap(({ setUp, postBoot }) => [setUp, ...postBoot].map((each) => each?.kept?.folder)),
    );
    for (const name of readdirSync(root).filter((each) => KEPT_NAME.test(each) && !needed.has(each))) {
      // Renamed first, so that a folder under its proper name is always whole.
      const doomed = join(root, name.endsWith(TEMPORARY) ? name : name + TEMPORARY);
      rmSync(doomed, { recursive: true, force: true });
      if (name.endsWith(TEMPORARY)) continue;
      renameSync(join(root, name), doomed);
      rmSync(doomed, { recursive: true, force: true });
    }
    if (readdirSync(root).length === 0) rmdirSync(root);
  } catch (error) {
    trace('kept packages are not pruned: %s', messageOf(error));
  }
}
