/** A YAML file that a package ships. The original and its published copy count as one file. */
export interface PackageFile {
  package: string;
  /** Module references resolve from here: the package's folder, or for a recipe the app's. */
  root: string;
  /** The file in the package: relative imports resolve from its folder. */
  original: string;
  /** The published copy, which is named as the source of values and routes. It may not be written yet. */
  copy: string;
  /** Whether the copy was edited. If so it is the one to read, and otherwise the original is. */
  edited: boolean;
}

/** A bundle whose config key is not the one that its package knows: it is under an alias, or has been given a name. */
export interface MovedSection {
  package: string;
  from: string;
  to: string;
  /** Another bundle has the key `from`. */
  isTaken: boolean;
  /** The key `from` means this bundle in every file, and not just in its package's. */
  inAnyFile: boolean;
}

/** What the config and routing loaders start from. All paths are project paths. */
export interface Sources {
  environment: string;
  kernelDir: string;
  /** In load order. */
  config: PackageFile[];
  /** In priority order. */
  routing: PackageFile[];
  /** The packages whose `routing.priority` is not 0. */
  priorities: [packageName: string, priority: number][];
  /** The package of each active bundle, by bundle name, for `@BlogBundle/path`. */
  bundles: Record<string, { package: string; root: string }>;
  moved?: MovedSection[];
  /** By package name, the folder of each recipe that is at work. */
  recipes?: Record<string, string>;
}
