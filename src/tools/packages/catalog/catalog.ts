/** What must hold before a package is installed. All values are version ranges. */
export interface Requirements {
  node?: string;
  peers: Record<string, string>;
}

/** An approved package. Its names and ranges are safe to hand to a package manager; the rest is any text. */
export interface CatalogEntry {
  package: string;
  /** A range. */
  version: string;
  description: string;
  license?: string;
  keywords: string[];
  requirements: Requirements;
  recommends: string[];
}

/**
 * `in use`: the app loads the package through it. `on`: the `recipes` setting covers the package, which is not loaded
 * through it, mostly for not being installed. `off`: the setting does not cover it.
 */
export type RecipeState = 'in use' | 'on' | 'off';

export interface Catalog {
  /** The file or the URL, without credentials and query. */
  source: string;
  name?: string;
  bundles: CatalogEntry[];
  warnings: string[];
}

export const MAX_CATALOG_BYTES = 4 * 1024 * 1024;
