import { codeOf } from '../../errors/thrown.js';
import { fs, path, url } from '../../files/builtins.js';
import { defaultKernelDir } from '../../project/default-kernel-dir.js';

/** The entry script's folder, unless that script is a tool's, such as a test runner's or a process manager's. */
function entryDir(): string | undefined {
  const script = process.argv[1];
  if (script === undefined || !path.isAbsolute(script)) return undefined;
  // `node .` names a folder, and `node app` a file that has an extension.
  const real = fs.existsSync(script) ? fs.realpathSync(script) : script;
  const dir = fs.statSync(real, { throwIfNoEntry: false })?.isDirectory() ? real : path.dirname(real);
  return dir.split(path.sep).includes('node_modules') ? undefined : dir;
}

/** The given folder, else the `kernelDir` setting of the entry script's project, else that of the working folder's. */
export function locateKernelDir(given: string | URL | undefined): string {
  if (given !== undefined)
    return path.resolve(String(given).startsWith('file:') ? url.fileURLToPath(given) : String(given));
  try {
    return defaultKernelDir(entryDir() ?? process.cwd());
  } catch (error) {
    if (codeOf(error) !== 'PROJECT_NOT_FOUND') throw error;
    return defaultKernelDir(process.cwd());
  }
}
