import { BundlebootError, formatPlace, formatProblem } from '../../../support/errors/bundleboot-error.js';
import type { ChosenPackage } from '../../discovery/choose-packages.js';
import type { Declaration, Manifest } from './parse-manifest.js';
import { nameForPackage } from '../bundle-names.js';
import type { Target, Targets } from './targets.js';

export interface Declarer extends ChosenPackage {
  manifest: Manifest;
  /** The file that the manifest was read from. */
  manifestFile: string;
}

/** One manifest's entry for a bundle. */
export interface Listing extends Declaration {
  declarer: Declarer;
  target: Target;
  /** Its place among the entries of all manifests. */
  rank: number;
}

/** One bundle, however often it is declared. */
export interface DeclaredBundle {
  name: string;
  /** Every name that some manifest knows it by. */
  names: string[];
  listings: Listing[];
  /** The listing that says where to find it and where it stands: its own package's, or else the first. */
  main: Listing;
  environments: string[];
}

const nameOf = ({ name, target }: Listing): string =>
  name ?? (target.exportName === 'default' ? nameForPackage(target.packageName) : target.exportName);

const isApps = ({ declarer }: Listing): boolean => declarer.rule === 'app';

/**
 * Whether two listings with one name mean one bundle although they name different modules: a package may point at a
 * file where its dependents see the entry point, and the app may call any bundle by its name alone.
 */
function isSameBundle(first: Listing, next: Listing): boolean {
  if (first.declarer === next.declarer) return false;
  if (isApps(next) && next.reference.bare && next.reference.specifier === '') return true;
  if (first.target.packageName !== next.target.packageName) return false;
  const { exportName } = next.target;
  return (
    first.reference.bare || next.reference.bare || (exportName === first.target.exportName && exportName !== 'default')
  );
}

function groupListings(listings: Listing[]): Listing[][] {
  const groups = new Set<Listing[]>();
  const byAddress = new Map<string, Listing[]>();
  const byName = new Map<string, Listing[]>();
  for (const listing of listings) {
    const { packageName, module, exportName } = listing.target;
    const instance = listing.isInstance ? listing.name : undefined;
    const address = JSON.stringify([packageName, module ?? listing.reference.specifier, exportName, instance]);
    const namesake = byName.get(nameOf(listing));
    const group = byAddress.get(address) ?? (namesake && isSameBundle(namesake[0]!, listing) ? namesake : []);
    group.push(listing);
    groups.add(group);
    byAddress.set(address, group);
    if (namesake === undefined) byName.set(nameOf(listing), group);
  }
  return [...groups];
}

function mergeGroup(listings: Listing[]): DeclaredBundle {
  const main = listings.find((each) => each.declarer.pkg === each.target.owner && !isApps(each)) ?? listings[0]!;
  const apps = listings.filter(isApps);
  const environments = [...new Set((apps.length > 0 ? apps : listings).flatMap((each) => each.environments))];
  const name = [...apps, main, ...listings].find((each) => each.name !== undefined)?.name ?? nameOf(main);
  return {
    name,
    names: [...new Set([name, ...listings.map(nameOf)])],
    listings,
    main,
    environments: environments.includes('all') ? ['all'] : environments,
  };
}

export function refuseNamesakes(bundles: DeclaredBundle[]): void {
  const byName = new Map<string, DeclaredBundle>();
  const describe = ({ main }: DeclaredBundle): string =>
    `${main.target.packageName} (declared in ${formatPlace(main.place())})`;
  for (const bundle of bundles.filter(({ main }) => main.target.refusal === undefined)) {
    const first = byName.get(bundle.name);
    byName.set(bundle.name, bundle);
    if (first === undefined) continue;
    const problem = `Two different bundles are named ${bundle.name}: one of ${describe(first)} and one of ${describe(bundle)}.`;
    const fix =
      'Give one of them another "name" in a manifest (the app\'s autoload.json will do), or exclude its package.';
    throw new BundlebootError('DUPLICATE_BUNDLE', problem, { ...bundle.main.place(), fix });
  }
}

function warnOfRepeats({ name, listings }: DeclaredBundle): string[] {
  const repeat = listings.find((each, index) => each.declarer === listings[index - 1]?.declarer);
  if (repeat === undefined) return [];
  const problem = `${name} is listed twice. It is loaded once, in the environments of both entries.`;
  return [formatProblem(problem, { ...repeat.place(), fix: 'Merge the two entries.' })];
}

/** Turns all manifests' entries into distinct bundles, in the order that holds where no constraint says otherwise. */
export function mergeDeclarations(
  declarers: Declarer[],
  targets: Targets,
): { bundles: DeclaredBundle[]; warnings: string[] } {
  const listings = declarers
    .flatMap((declarer) => declarer.manifest.declarations.map((declaration) => ({ ...declaration, declarer })))
    .map((each, rank) => ({ ...each, rank, target: targets.resolve(each.reference, each.declarer.pkg, each.place) }));
  const bundles = groupListings(listings).map(mergeGroup);
  bundles.sort((a, b) => a.main.rank - b.main.rank);
  return { bundles, warnings: bundles.flatMap(warnOfRepeats) };
}
