import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { nearMiss } from '../../support/errors/suggest.js';
import { messageOf } from '../../support/errors/thrown.js';
import { statOf } from '../../support/files/stamp.js';
import type { KeptCode } from './ledger/entry.js';
import type { Importer } from '../../support/modules/import-file.js';
import { isClass } from '../../support/modules/is-class.js';
import { pickExport } from '../../support/modules/pick-export.js';
import type { ActivePackage, ManagerAddress } from '../plan/snapshot.js';
import type { Project } from '../project/locate.js';
import { KEPT_DIR } from '../../support/files/work-folder.js';
import { copyEntries } from './kept/kept-files.js';
import { listFolder } from './kept/kept-layout.js';
import { methodName } from './pending.js';

export interface LoadedManager {
  instance: Record<string, unknown>;
  /** Absolute. */
  packageDir: string;
}

const METHODS: string[] = (['installed', 'updated', 'uninstalled'] as const).flatMap((change) => [
  methodName(change, 'PreBoot'),
  methodName(change, 'PostBoot'),
]);

/** With a misspelt action the package would be recorded as set up, and correcting the name would come too late. */
function refuseMisspelt(instance: Record<string, unknown>, place: Place): void {
  const missing = METHODS.filter((method) => !(method in instance));
  for (let holder: unknown = instance; holder !== null; holder = Object.getPrototypeOf(holder)) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      if (typeof value !== 'function' || METHODS.includes(name) || name.startsWith('_')) continue;
      // A name without its phase is a helper's, if one of the two phases is there to call it.
      const phases = missing.filter((method) => method.replace(/(?:Pre|Post)Boot$/, '') === name);
      const meant = phases.length === 2 ? phases[0] : nearMiss(name, missing);
      if (meant === undefined) continue;
      const problem = `The action manager's method ${name} would never be called. Did you mean "${meant}"?`;
      const fix = 'Correct the name. If it is no action, start it with "_" or "#".';
      throw new BundlebootError('LOAD_FAILED', problem, { ...place, fix });
    }
  }
}

/** Under Plug'n'Play, Yarn answers every import from inside the project, so a kept copy runs from outside it. */
function outsideProject(folder: string): string {
  const copy = mkdtempSync(join(tmpdir(), 'bundleboot-'));
  process.once('exit', () => rmSync(copy, { recursive: true, force: true }));
  copyEntries(listFolder(folder), folder, copy);
  return copy;
}

/** Imports action managers. Each is made once, so its pre-boot and post-boot methods share their `this`. */
export class Managers {
  readonly #project: Project;
  readonly #importFile: Importer;
  readonly #loaded = new Map<string, LoadedManager>();

  constructor(project: Project, importFile: Importer) {
    this.#project = project;
    this.#importFile = importFile;
  }

  async ofPackage({ name, dir, actionManager }: ActivePackage): Promise<LoadedManager> {
    const known = this.#loaded.get(name);
    if (known !== undefined) return known;
    const { module, manifest } = actionManager!;
    const instance = await this.#instantiate(actionManager!, { package: name, file: manifest });
    refuseMisspelt(instance, { package: name, file: module });
    const manager = { instance, packageDir: resolve(this.#project.dir, dir) };
    this.#loaded.set(name, manager);
    return manager;
  }

  async ofKept(name: string, { folder, packageDir, module, fallback, exportName }: KeptCode): Promise<LoadedManager> {
    const file = `${KEPT_DIR}/${folder}`;
    const known = this.#loaded.get(file);
    if (known !== undefined) return known;
    let root = resolve(this.#project.dir, file);
    if (statOf(root) === undefined) {
      const fix = `Install the package again and uninstall it, or do without them: "bundleboot actions forget ${name} --env ${this.#project.environment}".`;
      throw new BundlebootError('ACTION_FAILED', 'The copy kept for its uninstall actions is gone.', {
        package: name,
        file,
        fix,
      });
    }
    if (process.versions.pnp) root = outsideProject(root);
    const address = { module: join(root, module), fallback: fallback && join(root, fallback), exportName };
    const instance = await this.#instantiate(address, { package: name });
    const manager = { instance, packageDir: join(root, packageDir) };
    this.#loaded.set(file, manager);
    return manager;
  }

  async #import({ module, fallback, exportName }: ManagerAddress, place: Place): Promise<unknown> {
    const namespace = await this.#importFile(module, place);
    try {
      return pickExport(namespace, exportName, place, module);
    } catch (error) {
      if (fallback === undefined) throw error;
      return this.#import({ module: fallback, exportName }, place);
    }
  }

  async #instantiate(address: ManagerAddress, place: Place): Promise<Record<string, unknown>> {
    const { exportName } = address;
    const exported = await this.#import(address, place);
    let instance: unknown;
    try {
      instance = isClass(exported) ? new exported() : exported;
    } catch (cause) {
      const problem = `The constructor of the action manager ${exportName} threw: ${messageOf(cause)}`;
      throw new BundlebootError('LOAD_FAILED', problem, {
        ...place,
        fix: 'It is called with no arguments; mend it.',
        cause,
      });
    }
    if (typeof instance !== 'object' || instance === null) {
      const fix = 'Point "actionManager" at a class with methods such as packageInstalledPreBoot.';
      throw new BundlebootError('INVALID_MANIFEST', `The action manager ${exportName} is no class.`, { ...place, fix });
    }
    return instance as Record<string, unknown>;
  }
}
