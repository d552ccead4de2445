import { BundlebootError, formatPlace, formatProblem } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { messageOf } from '../../support/errors/thrown.js';
import { path } from '../../support/files/builtins.js';
import { getOwn, isMap } from '../../support/files/json-value.js';
import { MAX_DEPTH } from '../../support/files/limits.js';
import { amendRoute, createRoutes, importRoute } from './apply-settings.js';
import { hasHooks } from './fastify-options.js';
import { invalidRoute } from './requirements.js';
import { resolveDefinition, type Resolve } from './resolve-definition.js';
import { RouteCollection } from './route-collection.js';
import type { RouteDefinitions } from './route-definition.js';
import type { RouteLoader } from './route-loader.js';
import { BUILT_IN_TYPES, importType, MAX_ROUTES, tooManyRoutes, treeFromDefinitions } from './route-tree.js';
import type { RouteEntry, RouteTree } from './route-tree.js';
import type { Route } from './route.js';

/** An import that no loader was given for. */
export interface UnexpandedImport {
  name: string;
  type: string;
  resource: string;
  source: Route['source'];
}

export interface BuildOptions {
  environment: string;
  /** Absolute. */
  projectDir: string;
  loaders: Record<string, RouteLoader>;
  /** Fills in parameters. */
  resolve: Resolve;
  /** Without it, an import that has no loader is an error. */
  onUnexpanded?: (unexpanded: UnexpandedImport) => void;
  /** Without it, a definition that has neither a path nor an earlier route to amend is an error. */
  onUnamended?: (error: BundlebootError) => void;
  warn?: (message: string) => void;
}

interface Build extends BuildOptions {
  isComplete: boolean;
  /** How many entries were met, and how many routes locales added to them. */
  count: number;
}

/** Runs the loaders that a tree waits for, applies its imports, and gives the routes in match order. */
export async function buildRoutes(tree: RouteTree, options: BuildOptions): Promise<Route[]> {
  const build: Build = { ...options, isComplete: true, count: 0 };
  const collection = await collect(tree.entries, build, 0);
  for (const { name, source } of collection.unamended) {
    const problem = `It has no "path", and no earlier route has its name.${didYouMean(name, collection.names)}`;
    const fix = 'Add "path", or "resource" for an import. To amend a route, put this below it, or below its import.';
    const error = invalidRoute(name, problem, fix, source);
    if (options.onUnamended === undefined) throw error;
    options.onUnamended(error);
  }
  const routes = collection.finish(build.isComplete);
  for (const route of routes) warnOfColons(route, build);
  return routes;
}

/** A placeholder as Express and Fastify spell it. Here it is fixed text, so the route would answer nothing. */
const COLON_PLACEHOLDER = /(?<=\/):[A-Za-z_]\w*(?=[/?(.-]|$)/g;

function warnOfColons({ name, path, source }: Route, { warn }: Build): void {
  const found = path.match(COLON_PLACEHOLDER);
  if (found === null) return;
  const problem = `Route "${name}": "${found[0]}" in ${path} is fixed text, not a placeholder.`;
  const fix = `Write ${found.map((each) => `{${each.slice(1)}}`).join(' and ')}.`;
  warn?.(formatProblem(problem, { ...source, fix }));
}

function warnOfLostHooks(earlier: Route | undefined, route: Route, { warn }: Build): void {
  if (earlier === undefined || route.fastify !== undefined || !hasHooks(earlier.fastify)) return;
  const problem = `The route "${route.name}" replaces that of ${formatPlace(earlier.source) || 'the app'}, and drops its hooks.`;
  const fix = 'Leave out "path" to amend the route. If the hooks are to go, add "fastify: {}".';
  warn?.(formatProblem(problem, { ...route.source, fix }));
}

/** `loaders` counts those that led here. */
async function collect(entries: RouteEntry[], build: Build, loaders: number): Promise<RouteCollection> {
  const collection = new RouteCollection();
  const count = (more: number, { source }: RouteEntry): void => {
    build.count += more;
    if (build.count > MAX_ROUTES) throw tooManyRoutes(source);
  };
  const add = (routes: Route[], entry: RouteEntry): void => {
    count(routes.length - 1, entry);
    for (const route of routes) {
      warnOfLostHooks(collection.get(route.name), route, build);
      collection.add(route);
    }
  };
  const amend = (entry: RouteEntry): void => {
    const change = (route: Route): Route[] => amendRoute(route, entry, resolveDefinition(entry, build.resolve));
    if (!collection.amend(entry.name, change)) collection.unamended.push(entry);
  };
  for (const entry of entries) {
    const { name, definition, source } = entry;
    count(1, entry);
    if (definition.alias !== undefined) {
      collection.addAlias(name, { target: definition.alias, source });
    } else if (definition.resource === undefined) {
      if (definition.path === undefined) amend(entry);
      else add(createRoutes(entry, resolveDefinition(entry, build.resolve)), entry);
    } else {
      const imported = await (entry.entries === undefined
        ? collect(await runLoader(entry, build, loaders), build, loaders + 1)
        : collect(entry.entries, build, loaders));
      const settings = resolveDefinition(entry, build.resolve);
      imported.unamended.forEach(amend);
      collection.addAliasesOf(imported, definition.name_prefix ?? '');
      for (const route of imported.routes) add(importRoute(route, entry, settings), entry);
    }
  }
  return collection;
}

async function runLoader(entry: RouteEntry, build: Build, depth: number): Promise<RouteEntry[]> {
  const { name, definition, source, dir = source.root } = entry;
  const { resource = '', exclude = [] } = definition;
  const { environment, projectDir } = build;
  const type = importType(definition) ?? 'yaml';
  const loader = getOwn(build.loaders, type);
  if (loader === undefined) {
    if (build.onUnexpanded === undefined) throw missingLoader(entry, type, Object.keys(build.loaders));
    build.onUnexpanded({ name, type, resource, source });
    build.isComplete = false;
    return [];
  }
  if (depth >= MAX_DEPTH) {
    const problem = `Route loaders import each other more than ${MAX_DEPTH} levels deep.`;
    throw new BundlebootError('LIMIT_EXCEEDED', problem, {
      ...source,
      fix: `Check the "${type}" loader for a circle.`,
    });
  }
  let definitions: RouteDefinitions;
  try {
    const folders = { projectDir, dir: path.resolve(projectDir, dir), root: source.root };
    definitions = await loader(resource, { name, type, environment, ...folders, exclude: [exclude].flat() });
  } catch (cause) {
    if (cause instanceof BundlebootError && cause.file !== undefined) throw cause;
    if (cause instanceof BundlebootError) throw new BundlebootError(cause.code, cause.message, { ...source, cause });
    const problem = `The route loader "${type}" failed on "${resource}": ${messageOf(cause)}`;
    throw new BundlebootError('LOAD_FAILED', problem, { ...source, cause, fix: 'Correct the loader or the import.' });
  }
  if (!isMap(definitions) || definitions instanceof Map) {
    const fix = 'Return an object such as { home: { path: "/" } }.';
    throw invalidRoute(name, `The route loader "${type}" did not return route definitions by name.`, fix, source);
  }
  return treeFromDefinitions(definitions, source, dir).entries;
}

function missingLoader({ name, source }: RouteEntry, type: string, given: string[]): BundlebootError {
  if (BUILT_IN_TYPES.includes(type)) {
    const problem = `A route definition from code cannot import the type "${type}".`;
    return invalidRoute(name, problem, 'Move the import into a routing file.', source);
  }
  const hint = type === 'attribute' ? ' The kernel has one.' : didYouMean(type, [...BUILT_IN_TYPES, ...given]);
  const fix = `Add "${type}": "./loader.js#load" to the "routeLoaders" setting, under "bundleboot" in package.json.`;
  const problem = `Route "${name}": There is no loader for the type "${type}".${hint}`;
  return new BundlebootError('UNSUPPORTED_RESOURCE', problem, { ...source, fix });
}
