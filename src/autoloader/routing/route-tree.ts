import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { isMap } from '../../support/files/json-value.js';
import { checkDefinition } from './check-definition.js';
import type { ImportKeys, RouteDefinition, RouteDefinitions } from './route-definition.js';
import type { Route } from './route.js';

/** A checked definition: a route, an alias or an import. */
export interface RouteEntry {
  name: string;
  definition: RouteDefinition;
  source: Route['source'];
  /** What an import holds. One without it is left for the loader of its type. */
  entries?: RouteEntry[];
  /** For such a loader: the project path that the resource is relative to. */
  dir?: string;
  /** For a `bootstrap` import: the packages that its `exclude` names. */
  excluded?: string[];
}

/** Routing files as read, with `%parameters%` as written. It is plain JSON, unless code gave a part of it. */
export interface RouteTree {
  entries: RouteEntry[];
  warnings: string[];
  /** The app's files and the packages whose routes nothing in it loads. Code still may: see `unloadedWarnings()`. */
  unloaded?: { routingFile: string | undefined; files: string[]; packages: string[] };
}

/** Routes and imports in all, each repeat counted. */
export const MAX_ROUTES = 100_000;
export const BUILT_IN_TYPES = ['yaml', 'yml', 'bootstrap', 'directory', 'glob'];

const MODULES = /\.(?:[cm]?[jt]s|\{[cm]?[jt]s(?:,[cm]?[jt]s)*\})$/;

export function importType({ resource = '', type }: RouteDefinition): string | undefined {
  if (type === 'annotation' || (type === undefined && MODULES.test(resource))) return 'attribute';
  return type;
}

export function tooManyRoutes(source: Route['source']): BundlebootError {
  const problem = `Imports expand to more than ${MAX_ROUTES} routes, or as much data.`;
  return new BundlebootError('LIMIT_EXCEEDED', problem, { ...source, fix: 'Import the same files fewer times.' });
}

/** Checks definitions from code. Their imports are left for loaders, with resources relative to `dir`. */
export function treeFromDefinitions(
  definitions: RouteDefinitions,
  source: Route['source'],
  dir: string = source.root,
): RouteTree {
  const entries = Object.entries(definitions).map(([name, written]): RouteEntry => {
    const definition = checkDefinition(name, written, () => source);
    return definition.resource === undefined ? { name, definition, source } : { name, definition, source, dir };
  });
  return { entries, warnings: [] };
}

/** Applies import keys, such as `prefix`, to all routes of a tree. `name` stands for the import in errors. */
export function wrapTree(
  tree: RouteTree,
  keys: ImportKeys,
  source: Route['source'] = { root: '.' },
  name = 'import',
): RouteTree {
  const definition = checkDefinition(name, isMap(keys) ? { ...keys, resource: '.' } : keys, () => source);
  return { entries: [{ name, definition, source, entries: tree.entries }], warnings: tree.warnings };
}

/** The routes of all trees, in that order. */
export function concatTrees(trees: RouteTree[]): RouteTree {
  return { entries: trees.flatMap((tree) => tree.entries), warnings: trees.flatMap((tree) => tree.warnings) };
}
