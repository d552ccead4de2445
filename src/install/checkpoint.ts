import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { PackageFinder } from '../discovery/package-finder.js';
import { messageOf } from '../errors/thrown.js';
import { Reader } from '../files/reader.js';
import { statOf } from '../files/stamp.js';
import type { Project } from '../project/locate.js';
import { SHIPPED_FILE } from '../project/work-folder.js';
import { publishedDir } from '../publish/layout.js';
import type { PackageManager } from './package-manager.js';
import { saveFiles } from './saved-files.js';

const MANAGED_FILES = [
  'package.json',
  'package-lock.json',
  'npm-shrinkwrap.json',
  'pnpm-lock.yaml',
  'pnpm-workspace.yaml',
  'yarn.lock',
  '.pnp.cjs',
  '.pnp.data.json',
  '.pnp.loader.mjs',
];

const discard = (path: string): void => fs.rmSync(path, { recursive: true, force: true });

/** The version of each package at the top of these folders' `node_modules`, by its path. */
function listModules(dirs: string[]): Map<string, { name: string; version: string }> {
  return new Map(
    dirs.flatMap((dir) => {
      const reader = new Reader(dir);
      // Under Plug'n'Play there is no such folder.
      const finder = reader.list('node_modules') && new PackageFinder(reader);
      return (finder?.installedNames() ?? []).map((name) => {
        const { version } = finder!.open(`node_modules/${name}`, name);
        return [join(dir, 'node_modules', name), { name, version }] as const;
      });
    }),
  );
}

/** The app as it was before a package manager ran. */
export class Checkpoint {
  readonly #manager: PackageManager;
  readonly #dirs: string[];
  readonly #restoreFiles: () => void;
  readonly #modules: ReturnType<typeof listModules>;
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
    this.#modules = listModules(this.#dirs);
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
    const isAsBefore = (): boolean =>
      JSON.stringify([...listModules(this.#dirs)]) === JSON.stringify([...this.#modules]);
    try {
      if (!this.#wasInstalled) for (const dir of this.#dirs) discard(join(dir, 'node_modules'));
      else if (mayHaveInstalled || !isAsBefore()) await this.#reinstall();
    } catch (error) {
      warn(
        `node_modules may not be as it was: ${messageOf(error).split('\n')[0]}\nFix: Run "${this.#manager.name} install".`,
      );
    } finally {
      this.#restoreFiles();
      // A bundle that stayed behind would be loaded as a stray one.
      for (const path of listModules(this.#dirs).keys()) {
        if (!this.#modules.has(path) && ['autoload.json', 'autoloader.json'].some((file) => statOf(join(path, file))))
          discard(path);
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
    const moved = [...listModules(this.#dirs)].flatMap(([path, { name, version }]) => {
      const before = this.#modules.get(path)?.version ?? version;
      return before === version ? [] : `${name}@${before}`;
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
