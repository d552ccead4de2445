import { queueEvent } from './events.js';
import type { Change, LedgerEntry } from './ledger/entry.js';
import { generationToRecord, type BringUp } from './pending.js';
import { inheritedMigrations } from './removals.js';
import type { Situation } from './situation.js';
import type { Transaction } from './transaction.js';

export const whileInstalled = (entry: LedgerEntry | undefined): LedgerEntry | undefined =>
  entry?.state === 'installed' ? entry : undefined;

/** What has become of the package since the ledger last saw it. */
export function newsOf({ entry, pkg: { version } }: BringUp): Change {
  const before = whileInstalled(entry);
  return before ? { change: 'updated', version, previousVersion: before.version } : { change: 'installed', version };
}

/** Sets the entry of a package whose pre-boot action is finished, and ends those that it has taken over. */
export function recordStep(
  step: BringUp,
  outcome: Pick<LedgerEntry, 'position' | 'setUp' | 'postBoot'>,
  situation: Situation,
  transaction: Transaction,
): void {
  const { name, entry, pkg, takesOver } = step;
  const before = whileInstalled(entry);
  const isOldNews = before?.version === pkg.version && takesOver === undefined;
  const next: LedgerEntry = {
    state: 'installed',
    version: pkg.version,
    generation: generationToRecord(pkg, entry),
    declared: !pkg.stray || (before?.declared ?? false),
    bundles: pkg.bundles,
    ...outcome,
    events: isOldNews ? before.events : queueEvent(entry?.events ?? [], newsOf(step)),
    migrations: before ? before.migrations : pkg.migrations && inheritedMigrations(situation, name),
  };
  // In a fleet, an instance that still has the old package must not install it again.
  const barred = situation.ledger.isShared ? 'by removal' : undefined;
  for (const old of takesOver ?? []) {
    const was = transaction.entries.get(old);
    const spent = { setUp: undefined, migrations: undefined, postBoot: [], events: [] };
    transaction.set(old, was && { ...was, ...spent, state: 'uninstalled', barred });
  }
  transaction.set(name, next);
}
