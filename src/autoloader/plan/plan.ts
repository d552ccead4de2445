/** A bundle that is active in the plan's environment. */
export interface PlannedBundle {
  name: string;
  /** Its section of the config. */
  configKey: string;
  /** The package that exports it. */
  package: string;
  version: string;
  /** That package's folder. */
  dir: string;
  overrides: string[];
  requires: string[];
  /** Where it is active; `all` stands for every environment. */
  environments: string[];
  /** The packages whose manifests declare it. Empty for a bundle that only the app's code gives. */
  declaredBy: string[];
  /** Why it is loaded, in words. */
  reason: string;
  /** Set if a recipe declares it: `built-in`, or the entry of `recipeFolders` that has the recipe. */
  recipe?: string;
}

/** A package, or one bundle of it, that is not loaded. */
export interface SkippedBundle {
  name?: string;
  package: string;
  reason: string;
}

/** What a boot will load, as plain data. */
export interface Plan {
  environment: string;
  /** In load order. */
  bundles: PlannedBundle[];
  skipped: SkippedBundle[];
  warnings: string[];
}
