import { BundlebootError } from '../support/errors/bundleboot-error.js';
import { path } from '../support/files/builtins.js';
import { joinJson } from '../support/files/json-sections.js';
import { getOwn } from '../support/files/json-value.js';
import { createImporter, type Importer } from '../support/modules/import-file.js';
import type { Namespace } from '../support/modules/pick-export.js';
import type { Snapshot } from './plan/snapshot.js';
import { findProjectDir, type Project } from './project/locate.js';
import { readAppPackageJson } from './project/package-json.js';
import { mergeSettings, type Settings } from './project/settings.js';

export const BUILD_FORMAT = 1;

/** The default export of the module that `bundleboot build` writes. Pass it on; its other contents are not for use. */
export interface Build {
  readonly formatVersion: number;
  readonly environment: string;
}

/** @internal */
export interface BuildData extends Pick<Project, 'kernelDir' | 'name' | 'version'> {
  settings: Partial<Project['settings']>;
  snapshot: Snapshot;
  /** The answers of `Supply.derive()`, by key. */
  derived: Record<string, unknown>;
  /** The answers of `Supply.resolveModule()`, by `resolutionKey()`. */
  resolved: Record<string, string>;
}

interface BuildContent extends Build {
  /** `BuildData`, as `splitJson()` gives it. */
  sections: string[];
  /** By project path. Action managers load only when an action is pending. */
  modules: Map<string, Namespace | (() => Promise<Namespace>)>;
}

/** @internal */
export function resolutionKey(specifier: string, root: string): string {
  return `${specifier} from ${root}`;
}

/** @internal */
export function answerIn<T>(answers: Record<string, T>, key: string): T {
  const answer = getOwn(answers, key);
  if (answer !== undefined) return answer;
  const fix = 'If code names it, build with --entry and the file that makes the kernel. If it is new, build again.';
  const problem = `The app asks for a module or file that is not in its build (${key}).`;
  throw new BundlebootError('INVALID_BUILD', problem, { fix });
}

function dataOf(build: Build): BuildData {
  const format = (build as Partial<Build> | null)?.formatVersion;
  if (format === BUILD_FORMAT) return joinJson((index) => (build as BuildContent).sections[index]!);
  const problem = `The "build" option is ${format === undefined ? 'no build' : 'from another version of Bundleboot'}.`;
  const fix = 'Run "bundleboot build", and pass the default export of the module that it writes.';
  throw new BundlebootError('INVALID_BUILD', problem, { fix });
}

/**
 * @internal The project root of a built app that runs from `dir`: its checkout if `dir` is in one, so that a bundle in `dist/`
 * shares the ledger with the sources, and otherwise `dir` itself.
 */
export function locateBuild(build: Build, dir: string): { projectDir: string; kernelDir: string } {
  const { name, kernelDir } = dataOf(build);
  const suffix = path.sep + path.normalize(kernelDir);
  let projectDir = dir.endsWith(suffix) ? dir.slice(0, -suffix.length) : dir;
  try {
    const checkout = findProjectDir(dir);
    if (readAppPackageJson(checkout).name === name) projectDir = checkout;
  } catch {
    // A bundled app needs no package.json.
  }
  return { projectDir, kernelDir: path.resolve(projectDir, kernelDir) };
}

/** @internal The environment that a built app asks for when its code names none. `NODE_ENV` is often `production` on any stage. */
export function environmentFor(build: Build | undefined): string | undefined {
  return build && (process.env.APP_ENV || build.environment);
}

/** @internal The app that a build stands for when it runs from `dir`. Of `overrides`, few apply. */
export function openBuild(
  build: Build,
  dir: string,
  environment: string,
  overrides: Partial<Settings>,
): { project: Project; data: BuildData; importFile: Importer } {
  const data = dataOf(build);
  if (environment !== build.environment) {
    const problem = `The app runs in ${environment}, but its build is for ${build.environment}.`;
    const fix = `Run it in ${build.environment}, or build it with "bundleboot build --env ${environment}".`;
    throw new BundlebootError('INVALID_BUILD', problem, { fix });
  }
  const { kernelDir, name, version } = data;
  const { actions, autoUninstall, ledger } = overrides;
  const settings = mergeSettings({ bundleboot: data.settings }, { actions, autoUninstall, ledger });
  const { projectDir } = locateBuild(build, dir);
  const importKept = createImporter(projectDir);
  const importFile: Importer = (file, place) => {
    const module = (build as BuildContent).modules.get(file) ?? (() => importKept(file, place));
    return typeof module === 'function' ? module() : Promise.resolve(module);
  };
  return { project: { dir: projectDir, kernelDir, environment, name, version, settings, overrides }, data, importFile };
}
