import { BundlebootError } from '../support/errors/bundleboot-error.js';
import { path } from '../support/files/builtins.js';
import { joinJson } from '../support/files/json-sections.js';
import { getOwn } from '../support/files/json-value.js';
import { createImporter } from '../support/modules/import-file.js';
import type { Project } from './project/locate.js';
import { readAppPackageJson } from './project/package-json.js';
import { findProjectDir } from './project/project-dir.js';
import { mergeSettings, type Settings } from './project/settings.js';
import { BUILD_FORMAT, resolutionKey, type Build, type BuildContent, type BuildData } from './build.js';
import type { Supply } from './supply.js';

function open(build: Build): BuildContent {
  const format = (build as Partial<Build> | null)?.formatVersion;
  if (format === BUILD_FORMAT) return build as BuildContent;
  const isBuild = format !== undefined;
  throw new BundlebootError(
    'INVALID_BUILD',
    `The "build" option is ${isBuild ? 'from another version of Bundleboot' : 'no build'}.`,
    {
      fix: 'Run "bundleboot build", and pass the default export of the module that it writes.',
    },
  );
}

function dataOf(build: Build): BuildData {
  const { sections } = open(build);
  return joinJson((index) => sections[index]!);
}

/**
 * The project root of a built app that runs from `dir`: its checkout if `dir` is in one, so that a bundle in `dist/`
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

/** The environment that a built app asks for when its code names none. `NODE_ENV` is often `production` on any stage. */
export function environmentFor(build: Build | undefined): string | undefined {
  return build && (process.env.APP_ENV || build.environment);
}

/** Answers from a build, and scans nothing. */
export function builtSupply(build: Build, dir: string, environment: string, overrides: Partial<Settings>): Supply {
  const { modules } = open(build);
  const data = dataOf(build);
  if (environment !== build.environment) {
    throw new BundlebootError(
      'INVALID_BUILD',
      `The app runs in ${environment}, but its build is for ${build.environment}.`,
      {
        fix: `Run it in ${build.environment}, or build it with "bundleboot build --env ${environment}".`,
      },
    );
  }
  const { kernelDir, name, version, snapshot } = data;
  const settings = mergeSettings(
    { bundleboot: data.settings },
    { actions: overrides.actions, ledger: overrides.ledger },
  );
  const project: Project = {
    dir: locateBuild(build, dir).projectDir,
    kernelDir,
    environment,
    name,
    version,
    settings,
    overrides,
  };
  const importKept = createImporter(project.dir);
  const recall = <T>(answers: Record<string, T>, key: string): Promise<T> => {
    const answer = getOwn(answers, key);
    if (answer !== undefined) return Promise.resolve(answer);
    const fix = 'If code names it, build with --entry and the file that makes the kernel. If it is new, build again.';
    return Promise.reject(
      new BundlebootError('INVALID_BUILD', `The app asks for a module or file that is not in its build (${key}).`, {
        fix,
      }),
    );
  };
  return {
    project,
    plan: () => Promise.resolve(snapshot.plan),
    snapshot: () => Promise.resolve(snapshot),
    derive: <T>(key: string) => recall(data.derived, key) as Promise<T>,
    resolveModule: (specifier, root) => recall(data.resolved, resolutionKey(specifier, root)),
    importFile: (file, place) => {
      const module = modules.get(file) ?? (() => importKept(file, place));
      return typeof module === 'function' ? module() : Promise.resolve(module);
    },
  };
}
