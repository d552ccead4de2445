import type { MergedConfig } from '../config/merged-config.js';
import type { Place } from '../../support/errors/bundleboot-error.js';
import type { Sources } from '../config/sources.js';
import type { ExportAddress } from '../../support/modules/import-file.js';
import type { RouteTree } from '../routing/route-tree.js';
import type { Route } from '../routing/route.js';
import type { PlannedBundle, SkippedBundle } from './plan.js';

// All of this is JSON with project paths: it is what the cache holds and what a build embeds.

export interface BundleToLoad extends PlannedBundle, ExportAddress {
  /** The manifest that names the export. */
  manifest: string;
  /** What it overrides by way of bundles that are switched off. */
  alsoOverrides?: string[];
  /** Set if the app gave an instance of the same name. */
  given?: true;
}

/** A module that exports `up()`. */
export interface Migration {
  /** The file's name without its ending. */
  name: string;
  module: string;
}

export interface ManagerAddress extends ExportAddress {
  /** The module to take the export from if `module` does not have it. */
  fallback?: string;
}

/** A package whose files and actions apply in this environment. */
export interface ActivePackage {
  name: string;
  version: string;
  dir: string;
  /** Counts its installs, from `lock.json`. */
  generation: number;
  /** Set if nothing depends on it. */
  stray?: true;
  /** The names of its own bundles, if it has actions or migrations. */
  bundles?: string[];
  /** The packages whose ledger entries it takes over. */
  replaces?: string[];
  /** `fingerprint` changes with the module's content. */
  actionManager?: ManagerAddress & { manifest: string; fingerprint: string };
  /** In the order in which they run. */
  migrations?: Migration[];
}

/** A package that `lock.json` lists as removed. */
export interface RemovedPackage {
  name: string;
  generation: number;
  stray?: true;
  /** The package whose manifest says that it replaces this one, whether or not that is loaded. */
  replacedBy?: string;
}

/** A `requires` that no package meets. A bundle given in code still may. */
export interface UnmetRequirement {
  requires: string;
  problem: string;
  fix: string;
  place: Place;
}

/** A warning of a name that looks like a slip. It is void if the app gives a bundle of that name in code. */
export interface Doubt {
  name: string;
  warning: string;
}

/** What planning decides. */
export interface BootPlan {
  environment: string;
  bundles: BundleToLoad[];
  skipped: SkippedBundle[];
  unmet: UnmetRequirement[];
  doubts?: Doubt[];
  /** In bundle order. */
  packages: ActivePackage[];
  removed: RemovedPackage[];
  /** The bundles of absent and skipped packages, by their published manifests. Only where some package is removed. */
  dormant?: { name: string; package: string }[];
  /** The packages in `lock.json` that are wanted but not on disk. */
  absent: string[];
  /** The file that the package manager rewrites at every install. */
  installRecord?: string;
  sources: Sources;
  warnings: string[];
}

/** All that a boot needs from the disk, apart from modules and the ledger. */
export interface Snapshot {
  plan: BootPlan;
  config: MergedConfig;
  routing: RouteTree;
  /** What `routing` gives, if that is the same at every boot. */
  fixedRoutes?: Route[];
  /** Only in a build, which may run without the files: the hash of each asset by its URL. */
  assetHashes?: Record<string, string>;
}
