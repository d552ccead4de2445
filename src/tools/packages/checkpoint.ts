import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isRange, isRegistryName } from './catalog/names.js';
import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import type { Package } from '../../autoloader/discovery/package.js';
import { messageOf } from '../../support/errors/thrown.js';
import { Reader } from '../../support/files/reader.js';
import { statOf } from '../../support/files/stamp.js';
import type { Project } from '../../autoloader/project/locate.js';
import { readAppPackageJson } from '../../autoloader/project/package-json.js';
import { SHIPPED_FILE } from '../../support/files/work-folder.js';
import { publishedDir } from '../../autoloader/publish/layout.js';
import type { PackageManager } from './package-manager.js';
import { saveFiles } from './saved-files.js';
import { dependenciesOf } from './wanted-package.js';

const MANAGED_FILES = [
  'package.json',
  'package-lock.json',
  'npm-shrinkwrap.json',
  'pnpm-lock.yaml',
  'pnpm-workspace.yaml',
  'yarn.lock',
  'bun.lock',
  'bun.lockb',
  '.pnp.cjs',
  '.pnp.data.json',
  '.pnp.loader.mjs',
];

const discard = (path: string): void => fs.rmSync(path, { recursive: true, force: true });

/** The packages at the top of these folders' `node_modules`, by name. The first folder's win. */
function listModules(dirs: string[]): Map<string, Package> {
  return new Map(
    dirs.toReversed().flatMap((dir) => {
      const reader = new Reader(dir);
      // Under Plug'n'Play there is no such folder.
      const finder = reader.list('node_modules') && new PackageFinder(reader);
      return (finder?.installedNames() ?? []).map(
        (name) => [name, finder!.open(`node_modules/${name}`, name)] as const,
      );
    }),
  );
}

const versionsIn = (dirs: string[]): Map<string, string> =>
  new Map([...listModules(dirs)].map(([name, { version }]) => [name, version]));

/** The app as it was before a package manager ran. */
export class Checkpoint {
  readonly #manager: PackageManager;
  readonly #dirs: string[];
  readonly #restoreFiles: () => void;
  readonly #versions: Map<string, string>;
  readonly #wasInstalled: boolean;
  /** Where each stray bundle is, and its copy. */
  readonly #strays: { path: string; copy: string }[];
  readonly #scratch: string | undefined;

  /** `strays` are the bundles that were put into `node_modules` by hand. */
  constructor({ dir, kernelDir }: Project, manager: PackageManager, strays: string[]) {
    this.#manager = manager;
    this.#dirs = [...new Set([dir, manager.root])];
    this.#restoreFiles = saveFiles([
      ...this.#dirs.flatMap((each) => MANAGED_FILES.map((file) => join(each, file))),
      resolve(dir, publishedDir(kernelDir)),
      resolve(dir, SHIPPED_FILE),
    ]);
    this.#versions = versionsIn(this.#dirs);
    this.#wasInstalled = this.#dirs.some(
      (each) => statOf(join(each, 'node_modules')) ?? statOf(join(each, '.pnp.cjs')),
    );
    this.#scratch = strays.length > 0 ? fs.mkdtempSync(join(tmpdir(), 'bundleboot-')) : undefined;
    this.#strays = strays.map((name, index) => ({
      path: join(dir, 'node_modules', name),
      copy: join(this.#scratch!, `${index}`),
    }));
    for (const { path, copy } of this.#strays) copyAsItIs(path, copy);
  }

  /** npm clears away what nothing depends on. Such a bundle would count as uninstalled, and its data be destroyed. */
  restoreStrays(): void {
    for (const { path, copy } of this.#strays) if (statOf(path) === undefined) copyAsItIs(copy, path);
  }

  /** `mayHaveInstalled` is false if the manager failed, when it has mostly undone its own work. */
  async restore(mayHaveInstalled: boolean, warn: (message: string) => void): Promise<void> {
    this.#restoreFiles();
    try {
      if (!this.#wasInstalled) for (const dir of this.#dirs) discard(join(dir, 'node_modules'));
      else if (mayHaveInstalled || !isDeepStrictEqual(versionsIn(this.#dirs), this.#versions)) await this.#reinstall();
    } catch (error) {
      warn(
        `node_modules may not be as it was: ${messageOf(error).split('\n')[0]}\nFix: Run "${this.#manager.name} install".`,
      );
    } finally {
      this.#restoreFiles();
      // A bundle that stayed behind would be loaded as a stray one.
      for (const [name, { manifestFile }] of listModules(this.#dirs)) {
        if (manifestFile === undefined || this.#versions.has(name)) continue;
        for (const dir of this.#dirs) discard(join(dir, 'node_modules', name));
      }
      this.restoreStrays();
    }
  }

  close(): void {
    if (this.#scratch !== undefined) discard(this.#scratch);
  }

  async #reinstall(): Promise<void> {
    await this.#manager.run('install', []);
    // Without a lock file, a newer version stays if it is within the range.
    const now = versionsIn(this.#dirs);
    const moved = Object.entries(dependenciesOf(readAppPackageJson(this.#dirs[0]!))).flatMap(([name, spec]) => {
      const before = this.#versions.get(name) ?? '';
      return isRegistryName(name) && isRange(String(spec)) && isRange(before) && before !== now.get(name)
        ? `${name}@${before}`
        : [];
    });
    if (moved.length > 0) await this.#manager.run('add', moved);
  }
}

function copyAsItIs(from: string, to: string): void {
  discard(to);
  fs.mkdirSync(dirname(to), { recursive: true });
  if (fs.lstatSync(from).isSymbolicLink()) fs.symlinkSync(fs.realpathSync(from), to, 'junction');
  else fs.cpSync(from, to, { recursive: true, verbatimSymlinks: true });
}
