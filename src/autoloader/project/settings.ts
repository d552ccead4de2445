import { isMap } from '../../support/files/json-value.js';
import type { PackageJson } from './package-json.js';

/** What an app can set under `"bundleboot"` in its `package.json`. */
export interface Settings {
  /** The folder that holds `config/`, relative to the project root. */
  kernelDir: string;
  /** Folders whose subfolders are local bundles. */
  searchFolders: readonly string[];
  /** Package or bundle names (globs) that are never loaded. */
  exclude: readonly string[];
  /** Package names (globs) that are loaded although nobody chose them. */
  allow: readonly string[];
  /** `true`, or the package names (globs) whose recipes are used. */
  recipes: boolean | readonly string[];
  /** Folders, or installed packages, with recipes that win over the built-in ones. */
  recipeFolders: readonly string[];
  /** `false` leaves actions pending, for a release step to run. */
  actions: boolean;
  /** `false` leaves uninstall actions to `bundleboot remove` and `bundleboot actions uninstall`. */
  autoUninstall: boolean;
  /** Routing loader types of the app's own: type to `module#Export`. */
  routeLoaders: Readonly<Record<string, string>>;
  /** A `postgres://` URL or `%env(NAME)%`. Without it the ledger is a local file. */
  ledger?: string;
  /** The file that starts the app, relative to the project root, for the CLI. */
  entry?: string;
  /** The catalog of approved bundles, for the CLI: a JSON file or an HTTPS URL. */
  catalog?: string;
}

const DEFAULTS: Settings = {
  kernelDir: '.',
  searchFolders: ['bundles'],
  exclude: [],
  allow: [],
  recipes: false,
  recipeFolders: [],
  actions: true,
  autoUninstall: true,
  routeLoaders: {},
};

/** @internal */
export const usesRecipes = ({ recipes }: Settings): boolean => recipes === true || (recipes && recipes.length > 0);

/** @internal Defaults, then `package.json`, then `overrides`. Planning validates the last two. */
export function mergeSettings(app: PackageJson, overrides: Partial<Settings> = {}): Settings {
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  return { ...DEFAULTS, ...(isMap(app.bundleboot) ? app.bundleboot : {}), ...Object.fromEntries(given) };
}
