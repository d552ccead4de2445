import { fs, path } from '../../support/files/builtins.js';
import { KEPT_DIR } from '../../support/files/work-folder.js';
import { unicodePattern } from '../../support/unicode-pattern.js';
import { nameForPackage } from '../plan/bundle-names.js';
import type { ActivePackage, RemovedPackage } from '../plan/snapshot.js';
import { MANIFEST_NAMES } from '../project/manifest-names.js';
import type { LedgerEntry } from './ledger/entry.js';
import type { Situation } from './situation.js';

/** Why the uninstall of a package that `lock.json` lists as removed does not run by itself. */
export type Wait =
  | { why: 'replaced' | 'leftover' | 'older news' | 'no code' | 'setting' }
  | { why: 'lives on' | 'shared'; bundle: string; heir: string };

export interface Removal {
  name: string;
  entry: LedgerEntry;
  wait: Wait | undefined;
}

/** The last word of each key in a manifest, which includes the names of its bundles. It takes no parser. */
export const namesInManifest = (text: string): string[] =>
  text.replaceAll('\0', '').match(unicodePattern`[\p{L}\p{N}_$]+(?="\s*:)`) ?? [];

/** The names of a package's bundles. An entry that version 0.1 wrote has none, so its kept manifest tells. */
export function bundlesOf(projectDir: string, name: string, { bundles, setUp }: LedgerEntry): string[] {
  if (bundles !== undefined) return bundles;
  const inKept = (file: string): string[] => {
    try {
      const { folder, packageDir } = setUp!.kept!;
      return namesInManifest(fs.readFileSync(path.join(projectDir, KEPT_DIR, folder, packageDir, file), 'utf8'));
    } catch {
      return [];
    }
  };
  return [nameForPackage(name), ...MANIFEST_NAMES.flatMap(inKept)];
}

function findHeir({ projectDir, plan }: Situation, name: string, entry: LedgerEntry): Wait | undefined {
  const own = bundlesOf(projectDir, name, entry);
  // Under an alias a bundle has two names, and only its package lists both.
  const listed = plan.packages.flatMap((pkg) => pkg.bundles?.map((each) => ({ name: each, package: pkg.name })) ?? []);
  const found = [...plan.bundles, ...listed, ...plan.skipped, ...(plan.dormant ?? [])].find(
    (bundle) => bundle.package !== name && bundle.name !== undefined && own.includes(bundle.name),
  );
  return found && { why: 'lives on', bundle: found.name!, heir: found.package };
}

function judge(situation: Situation, removed: RemovedPackage, entry: LedgerEntry): Wait | undefined {
  const { name, generation, stray, replacedBy } = removed;
  const { canUninstall, kept } = entry.setUp ?? {};
  const isOrdered = situation.removing?.includes(name);
  if (replacedBy !== undefined) return { why: 'replaced' };
  // On an older branch, lock.json may know the package only as a leftover that the package manager had not yet cleared
  // away, or tell of an earlier uninstall.
  if (!isOrdered && stray && entry.declared) return { why: 'leftover' };
  if (!isOrdered && generation < entry.generation) return { why: 'older news' };
  const heir = canUninstall || entry.migrations ? findHeir(situation, name, entry) : undefined;
  if (heir !== undefined || !canUninstall) return heir;
  if (kept === undefined) return { why: 'no code' };
  return isOrdered || situation.autoUninstall ? undefined : { why: 'setting' };
}

/** After a rename without `replaces`, two entries stand for one bundle's data. It goes only when both do. */
function findSharer({ projectDir, entries }: Situation, { name, entry }: Removal, going: Removal[]): Wait | undefined {
  const own = bundlesOf(projectDir, name, entry);
  for (const [heir, other] of entries) {
    const bundle = other.state === 'installed' ? other.bundles?.find((each) => own.includes(each)) : undefined;
    if (bundle !== undefined && !going.some((each) => each.name === heir)) return { why: 'shared', bundle, heir };
  }
  return undefined;
}

/** The packages that the ledger has as installed, and `lock.json` as removed. */
export function findRemovals(situation: Situation): Removal[] {
  const removals = situation.plan.removed.flatMap((removed) => {
    const { name } = removed;
    const entry = situation.entries.get(name);
    if (entry?.state !== 'installed' || situation.outdated?.has(name)) return [];
    return { name, entry, wait: judge(situation, removed, entry) };
  });
  const going = removals.filter(({ wait }) => wait === undefined);
  for (const removal of going) {
    const isAtStake = removal.entry.setUp?.canUninstall && !situation.removing?.includes(removal.name);
    if (isAtStake) removal.wait = findSharer(situation, removal, going);
  }
  return removals;
}

/** The packages whose entries `pkg` is to take over. One that is only absent keeps its own. */
export function predecessorsOf({ plan, entries, outdated }: Situation, { replaces }: ActivePackage): string[] {
  const isGone = (name: string): boolean =>
    !plan.absent.includes(name) && !outdated?.has(name) && !plan.packages.some((pkg) => pkg.name === name);
  return replaces?.filter((name) => entries.get(name)?.state === 'installed' && isGone(name)) ?? [];
}

/**
 * The entry that a package starts from when it takes over `others`. It has one of its `own` if it was installed before
 * it said what it replaces; the data is the old package's all the same, and needs the update.
 */
export function mergeEntries(others: LedgerEntry[], own: LedgerEntry | undefined): LedgerEntry {
  const all = [...others, own ?? []].flat();
  const migrations = [...new Set(all.flatMap((entry) => entry.migrations ?? []))];
  return {
    ...others[0]!,
    generation: own?.generation ?? 1,
    setUp: all.find(({ setUp }) => setUp)?.setUp,
    migrations: migrations.length > 0 ? migrations : undefined,
    postBoot: all.flatMap(({ postBoot }) => postBoot),
    events: (own ?? others[0]!).events,
  };
}

/** The migrations that ran under the name of a package whose bundle lives on in `heir`. They must not run twice. */
export function inheritedMigrations(situation: Situation, heir: string): string[] | undefined {
  return findRemovals(situation).find(({ wait }) => wait?.why === 'lives on' && wait.heir === heir)?.entry.migrations;
}
