import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { MAX_DEPTH } from '../../../support/files/limits.js';
import { statOf } from '../../../support/files/stamp.js';
import { STATE_DIR, WORK_DIR } from '../../../support/files/work-folder.js';
import type { PackageFinder } from '../../discovery/package-finder.js';
import { isInstalled, runtimeDependencies, type Package } from '../../discovery/package.js';
import { isSafePackageName } from '../../publish/layout.js';

/** A package's place in a kept copy. `provides` is its `node_modules`. */
export interface Placement {
  pkg: Package;
  path: string;
  parent: Placement | undefined;
  provides: Map<string, Package>;
}

export interface Layout {
  /** The kept package is first. */
  placements: Placement[];
  /** The dependencies that are asked for, but not installed. */
  missing: string[];
}

const LEFT_OUT = new Set(['.git', WORK_DIR]);

/**
 * What a folder holds, each subfolder with a final `/` and ahead of its content. Links are followed, since their targets
 * may leave with the package.
 */
export function listFolder(
  folder: string,
  skipsModulesOf?: (folder: string) => boolean,
  above: string[] = [],
): string[] {
  const real = fs.realpathSync(folder);
  if (above.includes(real)) return [];
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const { name } = entry;
    if (LEFT_OUT.has(name) || (name === 'node_modules' && skipsModulesOf?.(folder))) return [];
    const kind = entry.isSymbolicLink() ? statOf(join(folder, name)) : entry;
    if (!kind?.isDirectory()) return kind?.isFile() ? [name] : [];
    return ['', ...listFolder(join(folder, name), skipsModulesOf, [...above, real])].map((each) => `${name}/${each}`);
  });
}

/** A package without what a package manager put into it. Builds do ship folders such as `dist/node_modules`. */
export function listPackage(projectDir: string, pkg: Package): string[] {
  const root = resolve(projectDir, pkg.dir);
  return listFolder(
    root,
    (folder) => folder === root || (!isInstalled(pkg) && fs.existsSync(join(folder, 'package.json'))),
  );
}

/** Lays a package and all that it depends on out as a `node_modules` without symbolic links: hoisted, and nested on a clash. */
export function layOut(finder: PackageFinder, main: Package): Layout {
  // A local bundle stays out of node_modules, where it would lose the app's module type and could not be TypeScript.
  const top = new Map(isInstalled(main) ? [[main.name, main]] : []);
  const path = isInstalled(main) ? `node_modules/${main.name}` : 'package';
  const placements: Placement[] = [{ pkg: main, path, parent: undefined, provides: new Map() }];
  const missing: string[] = [];
  // From inside the project, the app's own Bundleboot is in reach for as long as actions run at all. A link may have
  // put the copy elsewhere.
  const isInside = !finder.usesPnp && finder.reader.realpath(STATE_DIR) === STATE_DIR;
  const isInReach = (name: string): boolean => name === 'bundleboot' && isInside && !!finder.find(name, '.');
  const lookUp = (name: string, at: Placement | undefined): Package | undefined =>
    at === undefined ? top.get(name) : (at.provides.get(name) ?? lookUp(name, at.parent));
  for (const placement of placements) {
    for (const name of runtimeDependencies(placement.pkg)) {
      if (!isSafePackageName(name) || isInReach(name)) continue;
      const pkg = finder.find(name, placement.pkg.dir);
      const visible = lookUp(name, placement);
      if (pkg === undefined) missing.push(name);
      if (pkg === undefined || pkg === visible || pkg.dir === '.') continue;
      if (placement.path.split('node_modules/').length > MAX_DEPTH) continue;
      const parent = visible === undefined ? undefined : placement;
      (parent?.provides ?? top).set(name, pkg);
      placements.push({
        pkg,
        path: `${parent ? `${parent.path}/` : ''}node_modules/${name}`,
        parent,
        provides: new Map(),
      });
    }
  }
  return { placements, missing };
}
