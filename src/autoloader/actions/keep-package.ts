import { hash } from 'node:crypto';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { PackageFinder } from '../discovery/package-finder.js';
import { allDependencies, isInstalled, runtimeDependencies, type Package } from '../discovery/package.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { MAX_DEPTH } from '../../support/files/limits.js';
import { Reader } from '../../support/files/reader.js';
import { statOf } from '../../support/files/stamp.js';
import { renamePatiently, TEMPORARY, writeFailed } from '../../support/files/write-files.js';
import type { KeptCode } from './ledger/entry.js';
import type { ActivePackage } from '../plan/snapshot.js';
import { KEPT_DIR, STATE_DIR, WORK_DIR } from '../../support/files/work-folder.js';
import { isSafePackageName } from '../publish/layout.js';

/** A package's place in the copy. `provides` is its `node_modules`. */
interface Placement {
  pkg: Package;
  path: string;
  parent: Placement | undefined;
  provides: Map<string, Package>;
}

const LEFT_OUT = new Set(['.git', WORK_DIR]);

/** Links are followed, since their targets may leave with the package. */
export function copyFolder(
  from: string,
  to: string,
  skipsModulesOf?: (folder: string) => boolean,
  above: string[] = [],
): void {
  const real = fs.realpathSync(from);
  if (above.includes(real)) return;
  fs.mkdirSync(to, { recursive: true });
  for (const name of fs.readdirSync(from)) {
    if (LEFT_OUT.has(name) || (name === 'node_modules' && skipsModulesOf?.(from))) continue;
    const stats = statOf(join(from, name));
    if (stats?.isDirectory()) copyFolder(join(from, name), join(to, name), skipsModulesOf, [...above, real]);
    else if (stats?.isFile()) fs.copyFileSync(join(from, name), join(to, name), fs.constants.COPYFILE_FICLONE);
  }
}

/** Copies a package without what a package manager put into it. Builds do ship folders such as `dist/node_modules`. */
function copyPackage(projectDir: string, pkg: Package, to: string): void {
  const root = resolve(projectDir, pkg.dir);
  copyFolder(
    root,
    to,
    (folder) => folder === root || (!isInstalled(pkg) && fs.existsSync(join(folder, 'package.json'))),
  );
}

/** Lays a package and all that it depends on out as a `node_modules` without links: hoisted, and nested on a clash. */
function layOut(finder: PackageFinder, main: Package): Placement[] {
  // A local bundle stays out of node_modules, where it would lose the app's module type and could not be TypeScript.
  const top = new Map(isInstalled(main) ? [[main.name, main]] : []);
  const path = isInstalled(main) ? `node_modules/${main.name}` : 'package';
  const placements: Placement[] = [{ pkg: main, path, parent: undefined, provides: new Map() }];
  // From inside the project, the app's own Bundleboot is in reach for as long as actions run at all. A link may have
  // put the copy elsewhere.
  const isInside = !finder.usesPnp && finder.reader.realpath(STATE_DIR) === STATE_DIR;
  const isInReach = (name: string): boolean => name === 'bundleboot' && isInside && !!finder.find(name, '.');
  for (const placement of placements) {
    const lookUp = (name: string, at: Placement | undefined): Package | undefined =>
      at === undefined ? top.get(name) : (at.provides.get(name) ?? lookUp(name, at.parent));
    for (const name of runtimeDependencies(placement.pkg).filter(
      (each) => isSafePackageName(each) && !isInReach(each),
    )) {
      const pkg = finder.find(name, placement.pkg.dir);
      const visible = lookUp(name, placement);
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
  return placements;
}

/** Copies a package with its dependencies, so that its uninstall actions can run after all of them are gone. */
export async function keepPackage(
  projectDir: string,
  { name, version, dir, actionManager }: ActivePackage,
): Promise<KeptCode> {
  const { module, exportName, fingerprint, manifest } = actionManager!;
  const finder = new PackageFinder(new Reader(projectDir));
  const main = finder.open(dir, name);
  const placements = layOut(finder, main);
  const [home] = placements
    .filter(({ pkg }) => module.startsWith(`${pkg.dir}/`))
    .sort((a, b) => b.pkg.dir.length - a.pkg.dir.length);
  if (home === undefined) {
    throw new BundlebootError('INVALID_MANIFEST', `Its uninstall actions cannot be kept: ${module} lies outside it.`, {
      package: name,
      file: manifest,
      fix: `Move the action manager into the package or one of its dependencies (${allDependencies(main).join(', ') || 'it has none'}).`,
    });
  }
  const keptModule = home.path + module.slice(home.pkg.dir.length);
  // The label is for people. It is cut and simplified, so the hash tells the folders apart.
  const label = `${name.replace('/', '+').slice(0, 40)}@${version.slice(0, 20)}`.replace(/[^\w@+.-]/g, '_');
  const folder = `${label}-${hash('sha256', JSON.stringify([name, version, keptModule, fingerprint])).slice(0, 12)}`;
  const target = resolve(projectDir, KEPT_DIR, folder);
  if (!fs.existsSync(target)) {
    try {
      fs.rmSync(target + TEMPORARY, { recursive: true, force: true });
      for (const { pkg, path } of placements) copyPackage(projectDir, pkg, join(target + TEMPORARY, path));
      await renamePatiently(target + TEMPORARY, target);
    } catch (cause) {
      throw writeFailed(`${KEPT_DIR}/${folder}`, cause);
    }
  }
  return { folder, packageDir: placements[0]!.path, module: keptModule, exportName };
}
