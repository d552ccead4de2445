import type { Package } from '../discovery/package.js';
import type { DeclaredBundle } from './manifests/merge-declarations.js';
import type { BundleOrder } from './order-bundles.js';
import { stableSort } from './stable-sort.js';

/** The bundles that each package's files and actions follow: its own, or if it has none, those that it declares. */
function followedBundles(order: DeclaredBundle[]): Map<Package, DeclaredBundle[]> {
  const own = new Map<Package, DeclaredBundle[]>();
  const declared = new Map<Package, DeclaredBundle[]>();
  const add = (map: typeof own, pkg: Package | undefined, bundle: DeclaredBundle): void => {
    if (pkg !== undefined && !map.get(pkg)?.push(bundle)) map.set(pkg, [bundle]);
  };
  for (const bundle of order) {
    add(own, bundle.main.target.owner, bundle);
    for (const { declarer } of bundle.listings) add(declared, declarer.pkg, bundle);
  }
  return new Map([...own, ...[...declared].filter(([pkg]) => !own.has(pkg))]);
}

/**
 * The active packages, in the order of their bundles. A package with several bundles stands at its first one, unless
 * a later one overrides another package: `overrides` is mostly there for config to win.
 */
export function orderPackages({ order, predecessors }: BundleOrder, active: ReadonlySet<DeclaredBundle>): Package[] {
  const positions = new Map(order.map((bundle, position) => [bundle, position]));
  const followed = followedBundles(order);
  const ranks = new Map<Package, number>();
  const before = new Map<Package, Set<Package>>();
  for (const [pkg, bundles] of followed) {
    const on = bundles.filter((bundle) => active.has(bundle));
    const relevant = on.length > 0 ? on : bundles;
    // A package that only declares others' bundles follows them, so that it can configure them.
    const isOwner = bundles[0]!.main.target.owner === pkg;
    ranks.set(pkg, isOwner ? positions.get(relevant[0]!)! : positions.get(relevant.at(-1)!)! + 0.5);
    const owners = bundles.flatMap(predecessors).flatMap(({ main }) => main.target.owner ?? []);
    before.set(pkg, new Set(owners.filter((owner) => owner !== pkg)));
  }
  const packages = [...followed.keys()].sort((a, b) => ranks.get(a)! - ranks.get(b)!);
  for (;;) {
    const sorted = stableSort(packages, (pkg) => before.get(pkg)!);
    if (!sorted.cycle) return sorted.order.filter((pkg) => followed.get(pkg)!.some((bundle) => active.has(bundle)));
    // Packages may override each other's bundles in turn. The one whose first bundle is earliest then goes first.
    const { cycle } = sorted;
    const earliest = packages.find((pkg) => cycle.includes(pkg))!;
    before.get(earliest)!.delete(cycle[(cycle.indexOf(earliest) + 1) % cycle.length]!);
  }
}
