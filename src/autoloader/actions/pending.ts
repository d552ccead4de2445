import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { path } from '../../support/files/builtins.js';
import { statOf } from '../../support/files/stamp.js';
import type { ChangeKind, Entries, LedgerEntry } from './ledger/entry.js';
import type { Ledger } from './ledger/ledger.js';
import type { ActivePackage, BootPlan } from '../plan/snapshot.js';
import { KEPT_DIR } from '../../support/files/work-folder.js';

/** What pending work is worked out from. */
export interface Situation {
  projectDir: string;
  plan: BootPlan;
  entries: Entries;
  ledger: Pick<Ledger, 'isShared' | 'isBehind' | 'cannotOrder'>;
}

/** One package's work before boot. A `refresh` runs no action: it brings the entry and the kept copy up to date. */
export type Step =
  | { kind: 'uninstalled'; name: string; entry: LedgerEntry }
  | { kind: 'installed' | 'updated' | 'refresh'; name: string; entry: LedgerEntry | undefined; pkg: ActivePackage };

export type Phase = 'PreBoot' | 'PostBoot';

export function methodName(change: ChangeKind, phase: Phase): `package${Capitalize<ChangeKind>}${Phase}` {
  return `package${(change[0]!.toUpperCase() + change.slice(1)) as Capitalize<ChangeKind>}${phase}`;
}

/** No code is kept with a shared ledger, nor by a built app that runs without its packages. */
export function canKeep({ projectDir, ledger }: Situation, { actionManager }: ActivePackage): boolean {
  return !ledger.isShared && statOf(path.resolve(projectDir, actionManager!.module)) !== undefined;
}

/** A leftover in `node_modules` and an instance of an older release know less than the ledger does. */
export function generationToRecord({ ledger }: Situation, pkg: ActivePackage, entry: LedgerEntry | undefined): number {
  return ledger.isShared || pkg.stray ? Math.max(pkg.generation, entry?.generation ?? 1) : pkg.generation;
}

function needsRefresh(situation: Situation, pkg: ActivePackage, entry: LedgerEntry): boolean {
  if (!entry.declared && !pkg.stray) return true;
  if (generationToRecord(situation, pkg, entry) !== entry.generation) return true;
  const { setUp } = entry;
  if (setUp === undefined || situation.ledger.isShared) return false;
  if (setUp.fingerprint !== (pkg.actionManager?.fingerprint ?? '')) return true;
  const isKept = setUp.kept && statOf(path.join(situation.projectDir, KEPT_DIR, setUp.kept.folder));
  return setUp.canUninstall && !isKept && canKeep(situation, pkg);
}

function isBarred({ ledger }: Situation, pkg: ActivePackage, entry: LedgerEntry): boolean {
  if (entry.barred === undefined || pkg.generation > entry.generation) return false;
  // A newer version is on no instance from before the removal: the commit that removed the package was reverted.
  return entry.barred === 'by command' || pkg.version === entry.version || ledger.isBehind(pkg.version, entry.version);
}

function kindOfStep(
  situation: Situation,
  pkg: ActivePackage,
  entry: LedgerEntry | undefined,
): Step['kind'] | undefined {
  if (entry === undefined) return 'installed';
  if (entry.state === 'uninstalled') return isBarred(situation, pkg, entry) ? undefined : 'installed';
  if (situation.ledger.isBehind(pkg.version, entry.version)) return undefined;
  if (pkg.actionManager !== undefined && entry.setUp === undefined) return 'installed';
  if (pkg.version !== entry.version) return 'updated';
  return needsRefresh(situation, pkg, entry) ? 'refresh' : undefined;
}

/** The entries of packages whose uninstall `lock.json` vouches for. */
function removedEntries({ plan, entries }: Situation): { name: string; entry: LedgerEntry }[] {
  return plan.removed.flatMap(({ name, generation, stray }) => {
    const entry = entries.get(name);
    // On an older branch, lock.json may tell of an earlier uninstall, or know the package only as a leftover that the
    // package manager had not yet cleared away.
    const isOlderNews = entry !== undefined && (generation < entry.generation || (stray && entry.declared));
    return entry?.state === 'installed' && !isOlderNews ? { name, entry } : [];
  });
}

const lacksCode = ({ setUp }: LedgerEntry): boolean => setUp !== undefined && setUp.canUninstall && !setUp.kept;

/** Uninstalls in reverse bundle order, then the rest in bundle order. */
export function pendingSteps(situation: Situation): Step[] {
  const steps: Step[] = removedEntries(situation)
    .filter(({ entry }) => !lacksCode(entry))
    .sort((a, b) => b.entry.position - a.entry.position)
    .map((each) => ({ kind: 'uninstalled', ...each }));
  for (const pkg of situation.plan.packages) {
    const entry = situation.entries.get(pkg.name);
    const kind = kindOfStep(situation, pkg, entry);
    if (kind !== undefined && kind !== 'uninstalled') steps.push({ kind, name: pkg.name, entry, pkg });
  }
  return steps;
}

/** A package with something left to do after boot. It is not in the plan if it was uninstalled. */
export interface Debtor {
  name: string;
  entry: LedgerEntry;
  pkg: ActivePackage | undefined;
}

/** The packages that `owe` something, in the order of `pendingSteps()`. */
function findDebtors({ plan, entries, ledger }: Situation, owes: (entry: LedgerEntry) => boolean): Debtor[] {
  const owing = [...entries].filter(([, entry]) => owes(entry));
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

/** Warnings about what no boot will do by itself. */
export function findStalled(situation: Situation): string[] {
  const { plan, entries } = situation;
  const command = (verb: string, name: string): string =>
    `"bundleboot actions ${verb} ${name} --env ${plan.environment}"`;
  const forget = (name: string): string => command('forget', name);
  const halfDone = plan.removed.filter(({ name }) => {
    const entry = entries.get(name);
    return entry?.state === 'uninstalled' && entry.postBoot.some(({ kept }) => kept === undefined);
  });
  const stuck = removedEntries(situation).filter(({ entry }) => lacksCode(entry));
  const barred = plan.packages.filter((pkg) => {
    const entry = entries.get(pkg.name);
    return entry?.barred === 'by command' && isBarred(situation, pkg, entry);
  });
  const unordered = plan.packages.filter(({ name, version, actionManager }) => {
    const entry = entries.get(name);
    return actionManager && entry?.state === 'installed' && situation.ledger.cannotOrder?.(version, entry.version);
  });
  return [
    ...unordered.map(({ name, version }) =>
      formatProblem(
        `Its update actions do not run: nothing says whether ${version} is newer than ${entries.get(name)!.version}, which the ledger has.`,
        { package: name, fix: `Give the package a higher semver version. To set it up anew instead: ${forget(name)}.` },
      ),
    ),
    ...stuck.map(({ name }) =>
      formatProblem('It was uninstalled, but its uninstall actions have not run, and no copy of them is kept.', {
        package: name,
        fix: `Run ${command('uninstall', name)} where it is still installed, or do without them: ${forget(name)}.`,
      }),
    ),
    ...halfDone.map(({ name }) =>
      formatProblem('It was uninstalled before its post-boot uninstall action ran, and no copy of that is kept.', {
        package: name,
        fix: `Boot once where it is still installed, or do without the action: ${forget(name)}.`,
      }),
    ),
    ...barred.map(({ name }) =>
      formatProblem('Its uninstall actions were run by command, but it is still installed.', {
        package: name,
        fix: `Uninstall the package once nothing is pending for it. To keep it and set it up again: ${forget(name)}.`,
      }),
    ),
  ];
}
