import { path } from '../../support/files/builtins.js';
import { statOf } from '../../support/files/stamp.js';
import type { ChangeKind, LedgerEntry } from './ledger/entry.js';
import type { ActivePackage } from '../plan/snapshot.js';
import { KEPT_DIR } from '../../support/files/work-folder.js';
import { findRemovals, mergeEntries, predecessorsOf } from './removals.js';
import type { Situation } from './situation.js';

/** One package's work before boot. A `refresh` runs no action: it brings the entry and the kept copy up to date. */
export type Step = { kind: 'uninstalled'; name: string; entry: LedgerEntry } | BringUp;

export interface BringUp {
  kind: 'installed' | 'updated' | 'refresh';
  name: string;
  entry: LedgerEntry | undefined;
  pkg: ActivePackage;
  /** The packages that it replaces, whose entries `entry` is made from. */
  takesOver?: string[];
}

export type Phase = 'PreBoot' | 'PostBoot';

export function methodName(change: ChangeKind, phase: Phase): `package${Capitalize<ChangeKind>}${Phase}` {
  return `package${(change[0]!.toUpperCase() + change.slice(1)) as Capitalize<ChangeKind>}${phase}`;
}

/** No code is kept with a shared ledger, nor by a built app that runs without its packages. */
export function canKeep({ projectDir, ledger }: Situation, { actionManager }: ActivePackage): boolean {
  return !ledger.isShared && statOf(path.resolve(projectDir, actionManager!.module)) !== undefined;
}

/** It never goes down: an older commit, a leftover in `node_modules` and an older instance know less than the ledger. */
export function generationToRecord(pkg: ActivePackage, entry: LedgerEntry | undefined): number {
  return Math.max(pkg.generation, entry?.generation ?? 1);
}

function needsRefresh(situation: Situation, pkg: ActivePackage, entry: LedgerEntry): boolean {
  if (!entry.declared && !pkg.stray) return true;
  if (pkg.generation > entry.generation) return true;
  if (entry.bundles && !situation.ledger.isShared && entry.bundles.join() !== pkg.bundles?.join()) return true;
  const { setUp } = entry;
  if (setUp === undefined || situation.ledger.isShared) return false;
  if (setUp.fingerprint !== (pkg.actionManager?.fingerprint ?? '')) return true;
  const isKept = setUp.kept && statOf(path.join(situation.projectDir, KEPT_DIR, setUp.kept.folder));
  return setUp.canUninstall && !isKept && canKeep(situation, pkg);
}

export function isBarred({ ledger }: Situation, pkg: ActivePackage, entry: LedgerEntry): boolean {
  if (entry.barred === undefined || pkg.generation > entry.generation) return false;
  // A newer version is on no instance from before the removal: the commit that removed the package was reverted.
  return entry.barred === 'by command' || pkg.version === entry.version || ledger.isBehind(pkg.version, entry.version);
}

function kindOfStep(
  situation: Situation,
  pkg: ActivePackage,
  entry: LedgerEntry | undefined,
): BringUp['kind'] | undefined {
  if (entry === undefined) return 'installed';
  if (entry.state === 'uninstalled') return isBarred(situation, pkg, entry) ? undefined : 'installed';
  if (situation.ledger.isBehind(pkg.version, entry.version)) return undefined;
  if (pkg.actionManager !== undefined && entry.setUp === undefined) return 'installed';
  if (pkg.version !== entry.version) return 'updated';
  return needsRefresh(situation, pkg, entry) ? 'refresh' : undefined;
}

function stepFor(situation: Situation, pkg: ActivePackage): Step | undefined {
  const { entries, outdated } = situation;
  const { name } = pkg;
  if (outdated?.has(name)) return undefined;
  const own = entries.get(name);
  const takesOver = predecessorsOf(situation, pkg);
  if (takesOver.length === 0 || (own !== undefined && isBarred(situation, pkg, own))) {
    const kind = kindOfStep(situation, pkg, own);
    return kind && { kind, name, entry: own, pkg };
  }
  const entry = mergeEntries(
    takesOver.map((each) => entries.get(each)!),
    own,
  );
  return { kind: pkg.actionManager && !entry.setUp ? 'installed' : 'updated', name, entry, pkg, takesOver };
}

/** Uninstalls in reverse bundle order, then the rest in bundle order. */
export function pendingSteps(situation: Situation): Step[] {
  const uninstalls = findRemovals(situation)
    .filter(({ wait }) => wait === undefined)
    .sort((a, b) => b.entry.position - a.entry.position)
    .map(({ name, entry }): Step => ({ kind: 'uninstalled', name, entry }));
  return [...uninstalls, ...situation.plan.packages.flatMap((pkg) => stepFor(situation, pkg) ?? [])];
}

/** A package with something left to do after boot. It is not in the plan if it was uninstalled. */
export interface Debtor {
  name: string;
  entry: LedgerEntry;
  pkg: ActivePackage | undefined;
}

/** The packages that `owe` something, in the order of `pendingSteps()`. */
function findDebtors({ plan, entries, ledger, outdated }: Situation, owes: (entry: LedgerEntry) => boolean): Debtor[] {
  const owing = [...entries].filter(([name, entry]) => owes(entry) && !outdated?.has(name));
  if (owing.length === 0) return [];
  const packages = new Map(plan.packages.map((pkg, position) => [pkg.name, { pkg, position }]));
  const rank = ({ name, entry }: Debtor): number =>
    entry.state === 'uninstalled' ? -1 - entry.position : packages.get(name)!.position;
  return owing
    .map(([name, entry]) => ({ name, entry, pkg: packages.get(name)?.pkg }))
    .filter(({ entry, pkg }) => entry.state === 'uninstalled' || (pkg && !ledger.isBehind(pkg.version, entry.version)))
    .sort((a, b) => rank(a) - rank(b));
}

export function pendingPostBoot(situation: Situation): Debtor[] {
  const debtors = findDebtors(situation, ({ postBoot }) => postBoot.length > 0);
  return debtors.filter(({ entry, pkg }) => entry.postBoot[0]!.kept ?? pkg);
}

/** A change is announced only after its post-boot action. */
export function pendingEvents(situation: Situation): Debtor[] {
  return findDebtors(situation, ({ events, postBoot }) => events.length > 0 && postBoot.length === 0);
}
