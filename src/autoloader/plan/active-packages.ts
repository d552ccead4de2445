import type { Package } from '../discovery/package.js';
import type { Reader } from '../../support/files/reader.js';
import type { Lock } from '../publish/lock-file.js';
import { findActionManager } from './action-manager.js';
import type { DeclaredBundle, Declarer } from './manifests/merge-declarations.js';
import { findMigrations } from './migrations.js';
import { isNamedForAlias, ownNameOf } from './own-names.js';
import type { ActivePackage } from './snapshot.js';
import type { Targets } from './manifests/targets.js';

/** What planning has found out so far. */
export interface Findings {
  reader: Reader;
  targets: Targets;
  app: Package;
  lock: Lock;
  declarers: ReadonlyMap<Package, Declarer>;
  declared: DeclaredBundle[];
}

function bundleNamesByOwner(declared: DeclaredBundle[]): Map<Package | undefined, string[]> {
  const names = new Map<Package | undefined, string[]>();
  for (const bundle of declared) {
    const { owner } = bundle.main.target;
    const own = isNamedForAlias(bundle) ? [bundle.name, ownNameOf(bundle)] : [bundle.name];
    if (!names.get(owner)?.push(...own)) names.set(owner, own);
  }
  return names;
}

/** Describes the `packages` for the actions. The app is no installed package: it takes part only if it has some. */
export function describePackages(
  packages: Package[],
  { reader, targets, app, lock, declarers, declared }: Findings,
): { packages: ActivePackage[]; warnings: string[] } {
  const warnings: string[] = [];
  const bundleNames = bundleNamesByOwner(declared);
  const described = packages.flatMap((pkg): ActivePackage[] => {
    const declarer = declarers.get(pkg);
    const actionManager = declarer && findActionManager(reader, targets, declarer);
    const migrations = declarer && findMigrations(reader, declarer.recipe ? app : pkg, declarer.manifest, warnings);
    const replaces = declarer?.manifest.replaces ?? [];
    const hasActions = actionManager !== undefined || declarer?.manifest.migrations !== undefined;
    if (pkg === app && !hasActions && replaces.length === 0) return [];
    // The ledger has one entry a name, and a dependency may have the app's.
    const name = pkg === app && lock.has(pkg.name) ? `${pkg.name} (app)` : pkg.name;
    return [
      {
        name,
        version: pkg.version,
        dir: pkg.dir,
        generation: lock.get(name)?.generation ?? 1,
        ...(declarer?.isUndeclared && { stray: true }),
        ...(hasActions && { bundles: bundleNames.get(pkg) ?? [] }),
        ...(replaces.length > 0 && { replaces }),
        actionManager,
        migrations,
      },
    ];
  });
  return { packages: described, warnings };
}
