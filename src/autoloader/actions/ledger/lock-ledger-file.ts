import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { writeFiles } from '../../../support/files/write-files.js';
import { acquireFileLock } from '../../../support/process-lock/file-lock.js';
import type { Project } from '../../project/locate.js';
import { LEDGER_FILE, STATE_DIR } from '../../../support/files/work-folder.js';
import type { Entries } from './entry.js';
import { formatLedgerFile, readLedgerFile } from './ledger-file.js';
import type { LedgerLock } from './ledger.js';
import { pruneKept } from './prune-kept.js';

export async function lockLedgerFile(
  { dir, environment }: Project,
  warn: (message: string) => void,
): Promise<LedgerLock> {
  const lock = await acquireFileLock(dir, warn);
  const confirm = (): void => {
    if (lock.isHeld()) return;
    const problem =
      'This process lost its lock, so it records nothing: .bundleboot was deleted, or the process was paused.';
    throw new BundlebootError('LEDGER_UNAVAILABLE', problem, { file: LEDGER_FILE, fix: 'Boot again.' });
  };
  return {
    holder: lock.holder,
    confirm: () => Promise.resolve().then(confirm),
    keepAlive: () => lock.keepAlive(),
    save: async (changes) => {
      confirm();
      const content = readLedgerFile(dir);
      const entries: Entries = content.get(environment) ?? new Map<string, never>();
      for (const [name, entry] of changes) {
        if (entry === undefined) entries.delete(name);
        else entries.set(name, entry);
      }
      const bytes = Buffer.from(formatLedgerFile(content.set(environment, entries)));
      await writeFiles(dir, [{ file: LEDGER_FILE, bytes }], { within: STATE_DIR, durable: true });
    },
    release: async () => {
      if (lock.isHeld()) pruneKept(dir);
      await lock.release();
    },
  };
}
