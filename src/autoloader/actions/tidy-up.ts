import { readdirSync, rmdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '../../support/errors/thrown.js';
import { trace } from '../../support/files/builtins.js';
import { statOf } from '../../support/files/stamp.js';
import { TEMPORARY } from '../../support/files/write-files.js';
import { settleLedger } from './ledger/lock-ledger-file.js';
import { tryFileLock } from '../../support/process-lock/file-lock.js';
import type { Project } from '../project/locate.js';
import { STATE_DIR } from '../../support/files/work-folder.js';
import { publishedDir } from '../publish/layout.js';

/** Folders that were made for them, or emptied just before the crash, go too. */
function removeTemporaryFiles(folder: string, depth: number): void {
  if (!statOf(folder)?.isDirectory()) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isFile() && entry.name.endsWith(TEMPORARY)) rmSync(join(folder, entry.name));
    else if (entry.isDirectory() && depth > 0) {
      removeTemporaryFiles(join(folder, entry.name), depth - 1);
      if (readdirSync(join(folder, entry.name)).length === 0) rmdirSync(join(folder, entry.name));
    }
  }
}

/** Clears away what a process left that died holding the lock. None of it is in the way, so failing here is harmless. */
export async function tidyUp({ dir, kernelDir }: Project): Promise<void> {
  let lock;
  try {
    lock = tryFileLock(dir);
    if (lock === undefined) return;
    removeTemporaryFiles(resolve(dir, publishedDir(kernelDir)), 2);
    removeTemporaryFiles(resolve(dir, STATE_DIR), 0);
    await settleLedger(dir);
  } catch (error) {
    trace('not tidied: %s', messageOf(error));
  } finally {
    await lock?.release();
  }
}
