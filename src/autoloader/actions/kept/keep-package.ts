import { hash } from 'node:crypto';
import * as fs from 'node:fs';
import { join, resolve } from 'node:path';
import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { Reader } from '../../../support/files/reader.js';
import { KEPT_DIR } from '../../../support/files/work-folder.js';
import { renamePatiently, TEMPORARY, writeFailed } from '../../../support/files/write-files.js';
import { PackageFinder } from '../../discovery/package-finder.js';
import { allDependencies } from '../../discovery/package.js';
import type { ActivePackage } from '../../plan/snapshot.js';
import { copyEntries, isSameFile, KeptTwins } from './kept-files.js';
import { layOut, listFolder, listPackage, type Layout, type Placement } from './kept-layout.js';
import type { KeptCode } from '../ledger/entry.js';

/** Where a module lies in the copy, if it is in it. */
function placeModule({ placements }: Layout, module: string): string | undefined {
  const [home] = placements
    .filter(({ pkg }) => module.startsWith(`${pkg.dir}/`))
    .sort((a, b) => b.pkg.dir.length - a.pkg.dir.length);
  return home && home.path + module.slice(home.pkg.dir.length);
}

function liesOutside({ placements }: Layout, { name, actionManager }: ActivePackage): BundlebootError {
  const { module, manifest } = actionManager!;
  const dependencies = allDependencies(placements[0]!.pkg).join(', ') || 'it has none';
  return new BundlebootError('INVALID_MANIFEST', `Its uninstall actions cannot be kept: ${module} lies outside it.`, {
    package: name,
    file: manifest,
    fix: `Move the action manager into the package or one of its dependencies (${dependencies}).`,
  });
}

/** Copies packages with their dependencies, so that their uninstall actions can run after all of them are gone. */
export class Keeper {
  readonly #projectDir: string;
  #twins: KeptTwins | undefined;

  constructor(projectDir: string) {
    this.#projectDir = projectDir;
  }

  /** Makes the copy, or brings it up to date under the same name, which all environments know it by. Hold the lock. */
  async keep(pkg: ActivePackage): Promise<KeptCode> {
    const { name, version } = pkg;
    const { exportName, fingerprint, ...modules } = pkg.actionManager!;
    const layout = this.#layOut(pkg);
    const module = placeModule(layout, modules.module);
    if (module === undefined) throw liesOutside(layout, pkg);
    const fallback = modules.fallback && placeModule(layout, modules.fallback);
    // The label is for people. It is cut and simplified, so the hash tells the folders apart.
    const label = `${name.replace('/', '+').slice(0, 40)}@${version.slice(0, 20)}`.replace(/[^\w@+.-]/g, '_');
    const folder = `${label}-${hash('sha256', JSON.stringify([name, version, module, fingerprint])).slice(0, 12)}`;
    const target = resolve(this.#projectDir, KEPT_DIR, folder);
    try {
      if (!fs.existsSync(target) || this.isBehind(pkg, folder, true)) await this.#copy(layout, target);
    } catch (cause) {
      throw writeFailed(`${KEPT_DIR}/${folder}`, cause);
    }
    return { folder, packageDir: layout.placements[0]!.path, module, fallback, exportName };
  }

  /** Whether the disk has a better copy to give than the one in `folder`. */
  isBehind(pkg: ActivePackage, folder: string, withDependencies: boolean): boolean {
    const { placements, missing } = this.#layOut(pkg);
    const target = resolve(this.#projectDir, KEPT_DIR, folder);
    // A build may name a version or a file that has left, and `--omit=peer` leaves out what the actions need.
    if (placements[0]!.pkg.version !== pkg.version || placements[0]!.pkg.manifestFile === undefined) return false;
    if (!fs.existsSync(resolve(this.#projectDir, pkg.actionManager!.module))) return false;
    if (missing.some((name) => fs.existsSync(join(target, 'node_modules', name)))) return false;
    return placements.slice(0, withDependencies ? undefined : 1).some((each) => !this.#isCopied(each, target));
  }

  #layOut({ name, dir }: ActivePackage): Layout {
    const finder = new PackageFinder(new Reader(this.#projectDir));
    return layOut(finder, finder.open(dir, name));
  }

  #isCopied({ pkg, path }: Placement, target: string): boolean {
    const [from, to] = [resolve(this.#projectDir, pkg.dir), join(target, path)];
    const filesIn = (entries: string[]): string[] => entries.filter((entry) => !entry.endsWith('/'));
    try {
      const files = filesIn(listPackage(this.#projectDir, pkg));
      const copies = filesIn(listFolder(to, (folder) => folder === to));
      return files.length === copies.length && files.every((file) => isSameFile(join(from, file), join(to, file)));
    } catch {
      return false;
    }
  }

  async #copy({ placements }: Layout, target: string): Promise<void> {
    const twins = (this.#twins ??= new KeptTwins(resolve(this.#projectDir, KEPT_DIR)));
    const [fresh, old] = [target + TEMPORARY, `${target}.old${TEMPORARY}`];
    for (const each of [fresh, old]) fs.rmSync(each, { recursive: true, force: true });
    for (const { pkg, path } of placements) {
      const from = resolve(this.#projectDir, pkg.dir);
      copyEntries(listPackage(this.#projectDir, pkg), from, join(fresh, path), twins.of(pkg.name));
    }
    // A crash between the two leaves no copy, and the next boot makes one.
    if (fs.existsSync(target)) await renamePatiently(target, old);
    await renamePatiently(fresh, target);
    fs.rmSync(old, { recursive: true, force: true });
    twins.addCopy(target);
  }
}
