import { BundlebootError, formatProblem } from '../../support/errors/bundleboot-error.js';
import { fs, path, url } from '../../support/files/builtins.js';
import { joinPath, toProjectPath } from '../../support/files/project-path.js';
import { statOf } from '../../support/files/stamp.js';
import { readAppPackageJson } from './package-json.js';
import { mergeSettings, type Settings } from './settings.js';

/** One app in one environment. */
export interface Project {
  /** The real, absolute path of the project root. */
  dir: string;
  /** A project path. */
  kernelDir: string;
  environment: string;
  /** From `package.json`. */
  name: string | undefined;
  version: string;
  settings: Settings;
  /** The settings that were given in code. */
  overrides: Partial<Settings>;
}

export function toAbsolutePath(pathOrUrl: string | URL): string {
  const text: unknown = pathOrUrl instanceof URL ? pathOrUrl.href : pathOrUrl;
  let cause: unknown;
  if (typeof text === 'string' && !/^(?!file:)[a-z]{2,}:\/\//.test(text)) {
    try {
      return path.resolve(text.startsWith('file:') ? url.fileURLToPath(text) : text);
    } catch (error) {
      // Such as "file://./app", whose "." is a host.
      cause = error;
    }
  }
  throw new BundlebootError('INVALID_ARGUMENT', `kernelDir must be a path or a file URL, not ${String(text)}.`, {
    fix: 'Pass the folder that holds config/, such as process.cwd().',
    cause,
  });
}

/** The nearest folder at or above `dir` with a `package.json`. */
export function findProjectDir(dir: string): string {
  for (let folder = path.resolve(dir); ; folder = path.dirname(folder)) {
    if (statOf(path.join(folder, 'package.json'))?.isFile()) return folder;
    if (folder === path.dirname(folder)) break;
  }
  throw new BundlebootError('PROJECT_NOT_FOUND', `There is no package.json in ${dir} or above it.`, {
    fix: 'Start from a folder of the app, or make one here with "bundleboot init".',
  });
}

/** The `kernelDir` setting of the project at or above the folder `from`, as an absolute path. */
export function defaultKernelDir(from: string): string {
  const projectDir = findProjectDir(from);
  const { kernelDir } = mergeSettings(readAppPackageJson(projectDir));
  return typeof kernelDir === 'string' ? path.resolve(projectDir, kernelDir) : projectDir;
}

/** `kernelDir` is absolute. A file, such as `import.meta.url`, stands for its folder. */
export function locateProject(kernelDir: string, environment: string, overrides: Partial<Settings> = {}): Project {
  const folder = statOf(kernelDir)?.isFile() ? path.dirname(kernelDir) : kernelDir;
  const root = findProjectDir(folder);
  const app = readAppPackageJson(root);
  return {
    dir: fs.realpathSync(root),
    kernelDir: toProjectPath(root, folder),
    environment,
    name: typeof app.name === 'string' ? app.name : undefined,
    version: typeof app.version === 'string' ? app.version : '0.0.0',
    settings: mergeSettings(app, overrides),
    overrides,
  };
}

/** The CLI and the kernel know only the setting, so they would look elsewhere than a caller who passes another folder. */
export function kernelDirWarning({ dir, kernelDir, settings }: Project): string | undefined {
  const setting = toProjectPath(dir, path.resolve(dir, settings.kernelDir));
  if (setting === kernelDir) return undefined;
  const problem = `The app passes the kernel folder "${kernelDir}", so it reads nothing in ${joinPath(setting, 'config')}/, where the bundleboot command looks.`;
  const fix =
    `Pass the folder that holds config/, which for compiled code is not the code's own. ` +
    `If that is "${kernelDir}", set "bundleboot": { "kernelDir": ${JSON.stringify(kernelDir)} } in package.json.`;
  return formatProblem(problem, { fix });
}
