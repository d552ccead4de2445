import type { NameMatcher } from '../discovery/name-matcher.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { configKeyOf } from './bundle-names.js';
import type { DeclaredBundle } from './manifests/merge-declarations.js';
import { constraintsOf, type BundleOrder } from './order-bundles.js';
import type { SkippedBundle } from './plan.js';
import type { BundleToLoad, UnmetRequirement } from './snapshot.js';

export interface Selection {
  active: Set<DeclaredBundle>;
  bundles: BundleToLoad[];
  skipped: SkippedBundle[];
  unmet: UnmetRequirement[];
}

export interface Filter {
  environment: string;
  isExcluded: NameMatcher;
  given: readonly string[];
  /** The package whose recipe would declare a bundle. */
  packageOf?: (bundleName: string) => string | undefined;
}

function whySkipped({ name, names, main, environments }: DeclaredBundle, filter: Filter): string | undefined {
  if (main.target.refusal !== undefined) return main.target.refusal;
  if (names.some(filter.isExcluded)) return 'matched by the "exclude" setting';
  if (filter.given.includes(name) || environments.some((each) => each === 'all' || each === filter.environment)) {
    return undefined;
  }
  const where = environments.length === 0 ? 'its "environments" list is empty' : `only for ${environments.join(', ')}`;
  return `off in ${filter.environment}: ${where}`;
}

function toLoad(bundle: DeclaredBundle, { byName }: BundleOrder, given: boolean): BundleToLoad {
  const { declarer, target } = bundle.main;
  if (target.fault) throw target.fault;
  const { name, version, dir } = target.owner!;
  const current = (names: string[]): string[] => names.map((each) => byName.get(each)?.name ?? each);
  const who = declarer.rule === 'app' ? "the app's manifest" : `${declarer.pkg.name}, ${declarer.reason}`;
  return {
    name: bundle.name,
    configKey: configKeyOf(bundle.name),
    package: name,
    version,
    dir,
    overrides: current(constraintsOf(bundle, 'overrides')),
    requires: current(constraintsOf(bundle, 'requires')),
    environments: bundle.environments,
    declaredBy: [...new Set(bundle.listings.map((listing) => listing.declarer.pkg.name))],
    reason: `${given ? 'given by the app, and ' : ''}declared by ${who}`,
    ...(declarer.recipe && { recipe: declarer.recipe.origin }),
    module: target.module!,
    exportName: target.exportName,
    manifest: declarer.manifestFile,
    ...(given && { given }),
  };
}

function overridesThroughOff(
  bundle: DeclaredBundle,
  { byName }: BundleOrder,
  active: Set<DeclaredBundle>,
): Pick<BundleToLoad, 'alsoOverrides'> {
  const reached = new Set([bundle]);
  const further: string[] = [];
  for (const each of reached) {
    for (const next of constraintsOf(each, 'overrides').flatMap((name) => byName.get(name) ?? [])) {
      if (!active.has(next)) reached.add(next);
      else if (each !== bundle) further.push(next.name);
    }
  }
  return further.length > 0 ? { alsoOverrides: further } : {};
}

function findUnmet(bundle: DeclaredBundle, { byName }: BundleOrder, filter: Filter): UnmetRequirement[] {
  return bundle.listings.flatMap(({ requires, place }) =>
    requires.flatMap((name) => {
      const required = byName.get(name);
      const why = required === undefined ? undefined : whySkipped(required, filter);
      if (required !== undefined && why === undefined) return [];
      const state =
        why === undefined ? `no loaded package declares.${didYouMean(name, byName.keys())}` : `is not active (${why}).`;
      const owner = filter.packageOf?.(name);
      const install = owner === undefined ? `Install the package that has ${name}` : `Run "bundleboot add ${owner}"`;
      const remedy = why === undefined ? install : `Switch ${name} on`;
      const problem = `${bundle.name} requires ${name}, which ${state}`;
      return { requires: name, problem, fix: `${remedy}, or exclude ${bundle.name}.`, place: place() };
    }),
  );
}

/** Splits the ordered bundles into those that this environment loads and the rest. */
export function selectBundles(ordered: BundleOrder, filter: Filter): Selection {
  const active = new Set<DeclaredBundle>();
  const skipped: SkippedBundle[] = [];
  for (const bundle of ordered.order) {
    const reason = whySkipped(bundle, filter);
    if (reason === undefined) active.add(bundle);
    else skipped.push({ name: bundle.name, package: bundle.main.target.packageName, reason });
  }
  return {
    active,
    bundles: [...active].map((bundle) => ({
      ...toLoad(bundle, ordered, filter.given.includes(bundle.name)),
      ...overridesThroughOff(bundle, ordered, active),
    })),
    skipped,
    unmet: [...active].flatMap((bundle) => findUnmet(bundle, ordered, filter)),
  };
}
