import type { RouteDefinitions } from './route-definition.js';

/** What a route loader is told about the import that it serves. */
export interface RouteLoaderContext {
  /** The import's name. */
  name: string;
  type: string;
  environment: string;
  /** Absolute. */
  projectDir: string;
  /** The absolute folder that the resource is relative to: the importing file's, or the bundle's for `@Bundle/path`. */
  dir: string;
  /** The folder of the package that `dir` lies in, relative to `projectDir`. Controllers resolve from here. */
  root: string;
  /** The import's `exclude` patterns, for the loader to apply. */
  exclude: string[];
}

/** Gives the routes for an import of its `type`, by name and with the same keys as in YAML. */
export type RouteLoader = (
  resource: string,
  context: RouteLoaderContext,
) => RouteDefinitions | Promise<RouteDefinitions>;
