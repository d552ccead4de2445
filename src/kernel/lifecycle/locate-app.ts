import { defaultKernelDir, findProjectDir, locateBuild, toAbsolutePath } from '../../autoloader/host.js';
import type { Build } from '../../index.js';
import { codeOf } from '../../support/errors/thrown.js';
import { fs, path } from '../../support/files/builtins.js';

/** pm2 imports the app from a script of its own. Its variable alone proves nothing, since the app's children inherit it. */
function entryScript(): string | undefined {
  const script = process.argv[1];
  const isWrapper = /[\\/]lib[\\/]ProcessContainer\w*\.js$/.test(script ?? '');
  return (isWrapper && process.env.pm_exec_path) || script;
}

/** The entry script's folder, unless that script is a tool's, such as a test runner's. */
function entryDir(): string | undefined {
  const script = entryScript();
  if (script === undefined || !path.isAbsolute(script)) return undefined;
  // `node .` names a folder, and `node app` a file that has an extension.
  const real = fs.existsSync(script) ? fs.realpathSync(script) : script;
  const dir = fs.statSync(real, { throwIfNoEntry: false })?.isDirectory() ? real : path.dirname(real);
  return dir.split(path.sep).includes('node_modules') ? undefined : dir;
}

/** The `kernelDir` setting of the entry script's project, else that of the working folder's. */
function guessKernelDir(): string {
  try {
    return defaultKernelDir(entryDir() ?? process.cwd());
  } catch (error) {
    if (codeOf(error) !== 'PROJECT_NOT_FOUND') throw error;
    return defaultKernelDir(process.cwd());
  }
}

export function locateApp(
  dir: string | URL | undefined,
  build: Build | undefined,
): { projectDir: string; kernelDir: string } {
  const given = dir === undefined ? undefined : toAbsolutePath(dir);
  if (build !== undefined) return locateBuild(build, given ?? entryDir() ?? process.cwd());
  const kernelDir = given ?? guessKernelDir();
  return { projectDir: findProjectDir(kernelDir), kernelDir };
}
