import type { MovedSection, Sources } from '../config/sources.js';
import { realNameOf } from './aliases.js';
import { configKeyOf, nameForPackage } from './bundle-names.js';
import type { DeclaredBundle } from './manifests/merge-declarations.js';

/** The name that a bundle's own package knows it by. An alias, or a `name` in another manifest, gives it another. */
export function ownNameOf({ name, main }: DeclaredBundle): string {
  const { owner, exportName } = main.target;
  if (owner === undefined || owner.dir === '.') return name;
  if (main.declarer.pkg === owner && main.name !== undefined) return main.name;
  return exportName === 'default' ? nameForPackage(realNameOf(owner)) : exportName;
}

/** Whether a bundle differs from its own name only because its package is installed under an alias. */
export function isNamedForAlias(bundle: DeclaredBundle): boolean {
  return bundle.listings.every(({ name }) => name === undefined) && bundle.name !== ownNameOf(bundle);
}

/** Lets `overrides`, `requires` and `exclude` name an aliased bundle by its own name, unless another bundle has that. */
export function addOwnNames(bundles: DeclaredBundle[]): void {
  for (const bundle of bundles.filter(isNamedForAlias)) {
    const name = ownNameOf(bundle);
    if (!bundles.some(({ names }) => names.includes(name))) bundle.names.push(name);
  }
}

/** A package's files speak of its bundles by their own names: in `@BlogBundle/` paths, and as config keys. */
export function withOwnNames(sources: Sources, active: DeclaredBundle[]): Sources {
  const renamed = active.filter((bundle) => bundle.name !== ownNameOf(bundle));
  if (renamed.length === 0) return sources;
  const owners = new Map(active.map(({ name, main }) => [configKeyOf(name), main.target.owner!.name]));
  const moved = renamed.flatMap((bundle): MovedSection[] => {
    const owner = bundle.main.target.owner!.name;
    const from = configKeyOf(ownNameOf(bundle));
    if (owners.get(from) === owner) return [];
    const isTaken = owners.has(from);
    return [
      { package: owner, from, to: configKeyOf(bundle.name), isTaken, inAnyFile: !isTaken && isNamedForAlias(bundle) },
    ];
  });
  const byOwnName = renamed.map((bundle) => [ownNameOf(bundle), sources.bundles[bundle.name]!] as const);
  return { ...sources, bundles: { ...Object.fromEntries(byOwnName), ...sources.bundles }, moved };
}
