import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { nearMiss } from '../../support/errors/suggest.js';
import { createNameMatcher } from '../discovery/name-matcher.js';
import type { PackageFinder } from '../discovery/package-finder.js';
import type { Settings } from '../project/settings.js';
import type { Lock } from '../publish/lock-file.js';
import type { BundleOrder } from './order-bundles.js';
import type { Doubt } from './snapshot.js';

// A name that is not installed is no error in `overrides`, `exclude` or `allow`, so only a likely slip is worth a word.

const scopeOf = (name: string): string | undefined => /^@[^/]*(?=\/)/.exec(name)?.[0];
const unscoped = (name: string): string => name.replace(/^@[^/]*\//, '');
const stemOf = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[-_ ]/g, '')
    .replace(/(?<=.)bundle$/, '');
const sorted = (text: string): string => [...text].sort().join('');

/** Short words that differ in one letter are mostly other words: shop and ship, log and blog. */
function isSlip(written: string, known: string): boolean {
  const [ours, theirs] = [stemOf(written), stemOf(known)];
  if (ours === theirs) return true;
  if (nearMiss(ours, [theirs]) === undefined) return nearMiss(ours, [`${theirs}bundle`]) !== undefined;
  if (Math.min(ours.length, theirs.length) > 4 || sorted(ours) === sorted(theirs)) return true;
  return ours.length > 2 && ours.length !== theirs.length && ours[0] === theirs[0];
}

function findMeant(written: string, known: readonly string[]): string | undefined {
  const scope = scopeOf(written);
  const slips = known.filter((name) => {
    const theirs = scopeOf(name);
    const isNear = scope === undefined || theirs === undefined || nearMiss(scope, [theirs]) !== undefined;
    return isNear && isSlip(unscoped(written), unscoped(name));
  });
  return nearMiss(written, slips) ?? slips.find((name) => unscoped(name) === written) ?? slips[0];
}

export function doubtOverrides({ order, byName }: BundleOrder): Doubt[] {
  return order.flatMap((bundle) =>
    bundle.listings.flatMap(({ overrides, place }) =>
      overrides.flatMap((name) => {
        const meant = byName.has(name)
          ? undefined
          : findMeant(
              name,
              [...byName.keys()].filter((each) => byName.get(each) !== bundle),
            );
        if (meant === undefined) return [];
        const problem = `${bundle.name} overrides "${name}", which is not installed. Did you mean "${meant}"?`;
        return { name, warning: formatProblem(problem, { ...place(), fix: 'Correct the name.' }) };
      }),
    ),
  );
}

/** The name that a glob would match but for its letter case, or a slip in its scope. */
async function findMeantByGlob(glob: string, known: readonly string[]): Promise<string | undefined> {
  const scope = scopeOf(glob);
  const meantScope =
    scope &&
    nearMiss(
      scope,
      known.flatMap((name) => scopeOf(name) ?? []),
    );
  const matches = await createNameMatcher([(meantScope ? meantScope + glob.slice(scope.length) : glob).toLowerCase()]);
  return known.find((name) => matches(name.toLowerCase()));
}

/** An entry for a package that `lock.json` knows is no slip, even while that is not installed. */
export async function doubtSettings(
  settings: Settings,
  finder: PackageFinder,
  { order, byName }: BundleOrder,
  lock: Lock,
): Promise<string[]> {
  if (settings.exclude.length + settings.allow.length === 0) return [];
  const packages = finder.opened.filter(({ dir, manifestFile }) => manifestFile && dir !== '.').map(({ name }) => name);
  const installed = {
    exclude: [...byName.keys(), ...packages, ...order.map(({ main }) => main.target.packageName)],
    allow: packages,
  };
  const others = [...finder.opened.map(({ name }) => name), ...lock.keys()];
  const warnings: string[] = [];
  for (const setting of ['exclude', 'allow'] as const) {
    const isCovered = await createNameMatcher(settings[setting]);
    // What one entry covers, with its bundles, is not what another entry was meant for.
    const covered = order.filter(({ names, main }) => [...names, main.target.packageName].some(isCovered));
    const settled = new Set(covered.flatMap(({ names, main }) => [...names, main.target.packageName]));
    const known = installed[setting].filter((name) => !isCovered(name) && !settled.has(name));
    for (const entry of settings[setting].map((each) => each.trim())) {
      if ([...installed[setting], ...others].some(await createNameMatcher([entry]))) continue;
      const candidates = scopeOf(entry) ? known.filter((name) => !byName.has(name)) : known;
      const meant = /[*?[{(]/.test(entry) ? await findMeantByGlob(entry, known) : findMeant(entry, candidates);
      if (meant === undefined) continue;
      const problem = `"${entry}" in the "${setting}" setting matches nothing that is installed. Did you mean "${meant}"?`;
      warnings.push(formatProblem(problem, { fix: 'Correct the entry, or remove it.' }));
    }
  }
  return warnings;
}
