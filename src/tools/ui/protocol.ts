import type { Catalog, RecipeState } from '../packages/catalog/catalog.js';
import type { Graph } from '../inspect/graph.js';

// What the server and the page say to each other. The page is compiled without Node.js, so this imports none of it.

export interface Problem {
  code?: string;
  message: string;
}

export interface AppInfo {
  name: string;
  /** The one that the command was started in. */
  environment: string;
  environments: string[];
}

/** A bundle, or a package whose manifest was not read. */
export interface BundleInfo {
  name: string;
  package: string;
  version?: string;
  configKey?: string;
  /** From 1; missing if it is not loaded. */
  position?: number;
  reason: string;
  declaredBy: { package: string; place: string; environments: string[]; reason: string; via: string[] }[];
  order: string[];
}

export interface BundlesReport {
  loaded: BundleInfo[];
  skipped: BundleInfo[];
  graph: Graph;
  warnings: string[];
}

export interface Source {
  /** Missing for the app's own files. */
  package?: string;
  /** `file:line:column`. */
  place: string;
}

export interface ConfigReport {
  /** Each value is JSON text. */
  values: { key: string; value: string; source: Source }[];
  warnings: string[];
}

export interface RouteInfo {
  name: string;
  methods: string[];
  path: string;
  controller: string;
  /** Requirements, host, schemes and condition, in words. */
  limits: string[];
  source: Source;
}

export interface RoutesReport {
  routes: RouteInfo[];
  warnings: string[];
}

export interface MatchReport {
  status: 200 | 301 | 400 | 404 | 405;
  summary: string;
  route?: string;
  params: [name: string, json: string][];
  /** What the tester could not decide. */
  caveats: string[];
}

export interface ActionsReport {
  states: {
    package: string;
    version?: string;
    state: 'new' | 'installed' | 'inactive' | 'waiting' | 'uninstalled';
    pending: string[];
  }[];
}

export interface CatalogReport {
  /** Missing if the app has none. */
  catalog?: Catalog;
  /** The packages that the app depends on. */
  installed: string[];
  /** By package name, for those that have a recipe. */
  recipes: Record<string, RecipeState>;
}

export interface JobRequest {
  command: 'add' | 'remove';
  package: string;
}

/** A job's stream has one of these a line: `start`, any `progress`, then `end`. */
export type JobEvent =
  | ({ type: 'start'; environment: string } & JobRequest)
  | { type: 'progress'; line: string }
  | { type: 'end'; ok: true; changes: string[] }
  | { type: 'end'; ok: false; problem: Problem };

/** The answers to `GET api/<name>?env=<environment>`. */
export interface Reports {
  app: AppInfo;
  bundles: BundlesReport;
  config: ConfigReport;
  routes: RoutesReport;
  match: MatchReport;
  actions: ActionsReport;
  catalog: CatalogReport;
}
