import { isDeepStrictEqual } from 'node:util';
import { Transaction } from '../../autoloader/actions/transaction.js';
import { formatProblem } from '../../support/errors/bundleboot-error.js';
import type { Entries, LedgerEntry } from '../../autoloader/actions/ledger/entry.js';
import type { Ledger } from '../../autoloader/actions/ledger/ledger.js';
import { openLedger } from '../../autoloader/actions/ledger/open-ledger.js';
import type { Project } from '../../autoloader/project/locate.js';

async function withLedger<T>(project: Project, use: (ledger: Ledger) => Promise<T>): Promise<T> {
  const ledger = await openLedger(project);
  try {
    return await use(ledger);
  } finally {
    await ledger.close();
  }
}

export function readEntries(project: Project): Promise<Entries> {
  return withLedger(project, (ledger) => ledger.read());
}

/** Whether an entry records something that a rollback takes away. `version` is the package's before the command. */
function isUndone(before: LedgerEntry | undefined, now: LedgerEntry | undefined, version: string | undefined): boolean {
  if (isDeepStrictEqual(before, now)) return false;
  // Work that was pending anyway stays done. A package whose uninstall action ran needs its install action again.
  return now?.state === 'installed' ? now.version !== version : version !== undefined && !before?.setUp?.canUninstall;
}

/** Takes back what the ledger learnt of packages that are gone again. `versions` has the packages that were active. */
export function restoreLedger(
  project: Project,
  saved: Entries,
  versions: ReadonlyMap<string, string>,
  warn: (message: string) => void,
): Promise<void> {
  const undoneIn = (entries: Entries): string[] =>
    [...new Set([...saved.keys(), ...entries.keys()])].filter((name) =>
      isUndone(saved.get(name), entries.get(name), versions.get(name)),
    );
  return withLedger(project, async (ledger) => {
    if (undoneIn(await ledger.read()).length === 0) return;
    const transaction = await Transaction.begin(ledger, undefined, warn);
    await transaction.complete(() => {
      for (const name of undoneIn(transaction.entries)) {
        if (transaction.entries.get(name)?.setUp !== undefined) {
          warn(formatProblem('Its pre-boot action had finished. What that did is not undone.', { package: name }));
        }
        transaction.set(name, saved.get(name));
      }
      return Promise.resolve();
    });
  });
}
