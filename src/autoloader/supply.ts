import type { Reader } from '../support/files/reader.js';
import type { Importer } from '../support/modules/import-file.js';
import type { BootPlan, Snapshot } from './plan/snapshot.js';
import type { Project } from './project/locate.js';
import type { Settings } from './project/settings.js';

/** Where a boot gets its plan, its files and its modules from: the disk, or a build. */
export interface Supply {
  project: Project;
  /** Changes nothing. `given` names the app's own bundles. */
  plan(given: readonly string[]): Promise<BootPlan>;
  /** Publishes what is due. */
  snapshot(given: readonly string[], warn: (message: string) => void): Promise<Snapshot>;
  /** A JSON value worked out from files, and cached under `key` for as long as they stay the same. */
  derive<T>(key: string, compute: (reader: Reader) => Promise<T>): Promise<T>;
  /** The file that a module named in YAML or a setting means, as seen from the package in `root`. */
  resolveModule(specifier: string, root: string): Promise<string>;
  importFile: Importer;
}

/** `dir` is the absolute kernel folder, and `overrides` are the settings given in code. */
export type OpenSupply = (dir: string, environment: string, overrides: Partial<Settings>) => Supply;
