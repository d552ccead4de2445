import { BundlebootError, formatPlace } from '../../support/errors/bundleboot-error.js';
import type { DeclaredBundle } from './manifests/merge-declarations.js';
import { stableSort } from './stable-sort.js';

export interface BundleOrder {
  /** Bundles that are switched off are in it too, so that order holds through them. */
  order: DeclaredBundle[];
  byName: ReadonlyMap<string, DeclaredBundle>;
  predecessors: (bundle: DeclaredBundle) => DeclaredBundle[];
}

export function constraintsOf({ listings }: DeclaredBundle, kind: 'overrides' | 'requires'): string[] {
  return [...new Set(listings.flatMap((listing) => listing[kind]))];
}

function cycleError(cycle: DeclaredBundle[]): BundlebootError {
  const links = cycle.map((bundle, index) => {
    const next = cycle[(index + 1) % cycle.length]!;
    const names = (list: string[]): boolean => list.some((name) => next.names.includes(name));
    const listing = bundle.listings.find(({ overrides, requires }) => names(overrides) || names(requires))!;
    const verb = names(listing.overrides) ? 'overrides' : 'requires';
    return { place: listing.place(), text: `${bundle.name} ${verb} ${next.name}` };
  });
  const lines = links.map(({ place, text }) => `\n  ${text} (${place.package}: ${formatPlace(place)})`);
  const ring = [...cycle, cycle[0]!].map(({ name }) => name).join(' -> ');
  return new BundlebootError('CIRCULAR_ORDER', `The bundles form a cycle: ${ring}${lines.join('')}`, {
    ...links[0]!.place,
    fix: 'Remove one of these constraints.',
  });
}

/** `given` names the bundles that the app made itself; those among them that are declared too come first. */
export function orderBundles(bundles: DeclaredBundle[], given: readonly string[]): BundleOrder {
  const byName = new Map(bundles.flatMap((bundle) => bundle.names.map((name) => [name, bundle] as const)));
  // A bundle's chosen name counts before another's former one, and one that may be loaded before a refused namesake.
  for (const bundle of bundles) if (bundle.main.target.refusal === undefined) byName.set(bundle.name, bundle);
  const predecessors = (bundle: DeclaredBundle): DeclaredBundle[] =>
    [...constraintsOf(bundle, 'overrides'), ...constraintsOf(bundle, 'requires')].flatMap((n) => byName.get(n) ?? []);
  const first = bundles.filter(({ name }) => given.includes(name));
  first.sort((a, b) => given.indexOf(a.name) - given.indexOf(b.name));
  const sorted = stableSort([...new Set([...first, ...bundles])], predecessors);
  if (sorted.cycle) throw cycleError(sorted.cycle);
  return { order: sorted.order, byName, predecessors };
}
