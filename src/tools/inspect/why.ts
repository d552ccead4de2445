import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { lastSegment } from '../../autoloader/plan/manifests/reference.js';
import type { Draft } from '../../autoloader/plan/make-plan.js';
import type { DeclaredBundle } from '../../autoloader/plan/manifests/merge-declarations.js';
import { constraintsOf } from '../../autoloader/plan/order-bundles.js';
import { isSafePackageName } from '../../autoloader/publish/layout.js';
import { readRouting } from '../../autoloader/routing/read-routing.js';
import { unloadedWarnings } from '../../autoloader/routing/unloaded.js';
import { outrankedRecipe, switchedOffRecipes } from './recipes.js';

/** Why a bundle, or a package whose manifest was not read, is or is not loaded. */
export interface Explanation {
  name?: string;
  package: string;
  loaded: boolean;
  reason: string;
  /** From 1, among the loaded bundles. */
  position?: number;
  declaredBy: { package: string; source: Place; environments: string[]; reason: string; via: string[] }[];
  /** What puts it where it is, in sentences. */
  order: string[];
  /** Why its package's recipe is not used, where a manifest declares it. */
  unusedRecipe?: string;
}

function explainOrder(bundle: DeclaredBundle, { declared, plan }: Draft): string[] {
  const find = (name: string): DeclaredBundle | undefined => declared.find(({ names }) => names.includes(name));
  const state = ({ name }: DeclaredBundle): string =>
    plan.bundles.some((each) => each.name === name) ? '' : ' (not loaded, but order holds through it)';
  const constraints = (['overrides', 'requires'] as const).flatMap((verb) => [
    ...constraintsOf(bundle, verb).map((name) => {
      const other = find(name);
      return other
        ? `after ${other.name}${state(other)}, which it ${verb}`
        : `it ${verb} ${name}, which is not installed`;
    }),
    ...declared
      .filter((other) => constraintsOf(other, verb).some((name) => bundle.names.includes(name)))
      .map((other) => `before ${other.name}${state(other)}, which ${verb} it`),
  ]);
  const { pkg, rule } = bundle.main.declarer;
  const rest =
    rule === 'app' ? "last, with the app's own bundles" : `by package name (${pkg.name}), then in manifest order`;
  return [...constraints, `${constraints.length > 0 ? 'otherwise ' : ''}${rest}`];
}

export function explainBundle(bundle: DeclaredBundle, draft: Draft): Explanation {
  const { name, main, listings } = bundle;
  const { bundles, skipped } = draft.plan;
  const index = bundles.findIndex((each) => each.name === name && each.package === main.target.packageName);
  return {
    name,
    package: main.target.packageName,
    loaded: index !== -1,
    reason: (bundles[index] ?? skipped.find((each) => each.name === name))!.reason,
    position: index === -1 ? undefined : index + 1,
    declaredBy: listings.map(({ declarer: { pkg, rule, reason, via }, place, environments }) => {
      return {
        package: pkg.name,
        source: place(),
        environments,
        reason: rule === 'app' ? 'the app itself' : reason,
        via,
      };
    }),
    order: index === -1 ? [] : explainOrder(bundle, draft),
  };
}

/** An installed package that has no manifest, and that none declares. */
function refuseOrdinary(name: string, { reader }: Draft): void {
  const pkg = isSafePackageName(name) ? new PackageFinder(reader).find(name, '.') : undefined;
  if (pkg === undefined || pkg.manifestFile !== undefined) return;
  const problem = `It is installed in ${pkg.dir}, but has no autoload.json, and no manifest declares it.`;
  const fix =
    'If it is a bundle, add "autoload.json" and "Resources" to "files" in its package.json; "bundleboot check" there ' +
    `shows what is left out. Or declare it in the app's autoload.json: { "bundles": { "${name}": "" } }.`;
  throw new BundlebootError('INVALID_ARGUMENT', problem, { package: name, fix });
}

/** Says so if the routes of an explained package are not loaded. Routing files that are broken explain nothing. */
export async function routeWarnings(explanations: Explanation[], { reader, plan }: Draft): Promise<string[]> {
  const tree = await readRouting(reader, plan.sources).catch(() => undefined);
  if (tree?.unloaded === undefined) return [];
  const packages = tree.unloaded.packages.filter((name) => explanations.some((each) => each.package === name));
  return unloadedWarnings({ ...tree, unloaded: { ...tree.unloaded, files: [], packages } });
}

/** Explains a bundle, or all that a package exports or declares. */
export function explain(query: string, draft: Draft): Explanation[] {
  const { declared, plan } = draft;
  const concerns = ({ names, listings }: DeclaredBundle): boolean =>
    names.includes(lastSegment(query)) ||
    listings.some(({ declarer, target }) => [declarer.pkg.name, target.packageName].includes(query));
  const unread = [
    ...plan.skipped.filter(({ name }) => name === undefined),
    ...switchedOffRecipes(draft),
    ...plan.absent.map((name) => ({ package: name, reason: 'absent: it is still wanted, but not installed' })),
    ...plan.removed.map(({ name }) => ({ package: name, reason: 'uninstalled' })),
  ];
  const found = [
    ...declared.filter(concerns).map((bundle) => ({
      ...explainBundle(bundle, draft),
      unusedRecipe: outrankedRecipe(bundle.main.target.packageName, draft),
    })),
    ...unread
      .filter((each) => each.package === query)
      .map((each) => ({ ...each, loaded: false, declaredBy: [], order: [] })),
  ];
  if (found.length > 0) return found;
  refuseOrdinary(query, draft);
  const known = [
    ...declared.flatMap(({ names, main }) => [...names, main.target.packageName]),
    ...unread.map((each) => each.package),
  ];
  throw new BundlebootError(
    'INVALID_ARGUMENT',
    `No manifest declares a bundle or package "${query}".${didYouMean(query, known)}`,
    {
      fix: `See "bundleboot list". A package needs an autoload.json of its own, or an entry in the app's: { "bundles": { "<package>": "" } }.`,
    },
  );
}
