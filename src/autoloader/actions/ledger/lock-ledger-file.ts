import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { messageOf } from '../../../support/errors/thrown.js';
import { trace } from '../../../support/files/builtins.js';
import { acquireFileLock } from '../../../support/process-lock/file-lock.js';
import type { Project } from '../../project/locate.js';
import { LEDGER_FILE } from '../../../support/files/work-folder.js';
import { appendToJournal, applyChanges, foldJournal, readWithJournal, startJournal, writeLedger } from './journal.js';
import type { LedgerContent } from './ledger-file.js';
import type { LedgerLock } from './ledger.js';
import { pruneKept } from './prune-kept.js';

/** Most runs end sooner and so have no journal, which a rollback after a crash would not read. */
const WHOLE_WRITES = 16;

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
  let content: LedgerContent | undefined;
  let wholeWrites = 0;
  let isJournalSound = false;
  return {
    holder: lock.holder,
    confirm: () => Promise.resolve().then(confirm),
    keepAlive: () => lock.keepAlive(),
    save: async (changes) => {
      confirm();
      applyChanges((content ??= readWithJournal(dir)), environment, changes);
      const appends = isJournalSound;
      // After a failure, half a line may be left at its end.
      isJournalSound = false;
      if (appends) appendToJournal(dir, changes);
      else {
        const text = await writeLedger(dir, content);
        if (++wholeWrites < WHOLE_WRITES) return;
        await startJournal(dir, environment, text);
      }
      isJournalSound = true;
    },
    release: async () => {
      try {
        if (lock.isHeld()) await settleLedger(dir);
      } finally {
        await lock.release();
      }
    },
  };
}

/** Folds a journal in, and then prunes by the whole ledger. The caller holds the lock. What fails waits for next time. */
export async function settleLedger(projectDir: string): Promise<void> {
  try {
    await foldJournal(projectDir);
    pruneKept(projectDir);
  } catch (error) {
    trace('the journal stays: %s', messageOf(error));
  }
}
