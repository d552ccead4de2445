import type { PackageChange } from './actions/actions.js';
import type { Reader } from '../support/files/reader.js';
import type { Sources } from './config/sources.js';
import type { PlannedBundle } from './plan/plan.js';
import type { Snapshot } from './plan/snapshot.js';
import type { RouteLoader } from './routing/route-loader.js';

export type { PackageChange };

/** All that the kernel uses of an autoloader. It reaches files and modules no other way, so a build can stand in. */
export interface Host {
  /** Absolute. */
  readonly projectDir: string;
  /** Absolute. */
  readonly kernelDir: string;
  readonly environment: string;
  /** The packages' files and the app's default ones, as planned. */
  getFiles(): Promise<Omit<Snapshot, 'plan'> & { sources: Sources }>;
  /** The loaders of the `routeLoaders` setting, by type. */
  getRouteLoaders(): Promise<Record<string, RouteLoader>>;
  /** The config keys of all installed bundles, also those that are off or excluded. */
  getKnownConfigKeys(): Promise<string[]>;
  /** The plan's entry for a loaded bundle. For one that the plan does not have, an entry as the app's own. */
  describeAny(bundle: unknown): PlannedBundle & { given: boolean };
  /** The module that exports an active bundle of a package. */
  importBundleModule(bundleName: string): Promise<Record<string, unknown> | undefined>;
  /** Imports a relative file or a package, as seen from the project path `root`. */
  importModule(specifier: string, root: string): Promise<Record<string, unknown>>;
  /** A JSON value worked out from files, cached under `key` for as long as what `compute` read stays the same. */
  derive<T>(key: string, compute: (reader: Reader) => Promise<T>): Promise<T>;
  postBoot(container: unknown): Promise<void>;
  runActions(container: unknown): Promise<void>;
  /** Hands each change that no kernel has heard of to `listener`, once. Call it after the post-boot actions. */
  announceChanges(listener: (change: PackageChange) => Promise<void>): Promise<void>;
  warn(message: string): void;
}
