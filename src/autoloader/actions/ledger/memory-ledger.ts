import { newHolder } from '../../../support/process-lock/holder.js';
import type { Entries } from './entry.js';
import type { Ledger, LedgerLock } from './ledger.js';

/** A ledger for one boot, which starts empty. So nothing is ever uninstalled, and nobody else wants its lock. */
export function createMemoryLedger(): Ledger {
  const entries: Entries = new Map();
  const done = (): Promise<void> => Promise.resolve();
  const save: LedgerLock['save'] = (changes) => {
    for (const [name, entry] of changes) {
      if (entry === undefined) entries.delete(name);
      else entries.set(name, entry);
    }
    return done();
  };
  return {
    // As for any ledger that is not on this disk, no copy of a package is kept there.
    isShared: true,
    isBehind: () => false,
    isRecent: () => false,
    read: () => Promise.resolve(new Map(entries)),
    lock: () => Promise.resolve({ holder: newHolder(), save, confirm: done, keepAlive: () => {}, release: done }),
    close: done,
  };
}
