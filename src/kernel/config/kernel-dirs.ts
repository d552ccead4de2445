import { toAbsolutePath } from '../../autoloader/host.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { codeOf } from '../../support/errors/thrown.js';
import { path } from '../../support/files/builtins.js';
import { attempt, type AppHooks } from '../lifecycle/bundles.js';

const PARAMETERS = { getCacheDir: 'kernel.cache_dir', getLogDir: 'kernel.logs_dir' } as const;

/** The parameters that the kernel's `getCacheDir()` and `getLogDir()` stand for, as absolute paths. */
export async function readKernelDirs(kernel: AppHooks, projectDir: string): Promise<[name: string, dir: string][]> {
  const dirs: [string, string][] = [];
  for (const method of ['getCacheDir', 'getLogDir'] as const) {
    if (typeof kernel[method] !== 'function') continue;
    const what = `The kernel's ${method}()`;
    const dir = await attempt(what, {}, () => kernel[method]!()).catch((error: unknown) => {
      // Such a method reads the parameter from the container, rather than setting it.
      if (codeOf(error) !== 'NOT_BOOTED') throw error;
    });
    if (dir === undefined) continue;
    if (dir === '' || !(typeof dir === 'string' || dir instanceof URL)) {
      throw new BundlebootError('INVALID_ARGUMENT', `${what} returned no path.`, {
        fix: "Return a folder, such as 'var/log', or a file URL.",
      });
    }
    const isUrl = dir instanceof URL || dir.startsWith('file:');
    dirs.push([PARAMETERS[method], path.resolve(projectDir, isUrl ? toAbsolutePath(dir) : dir)]);
  }
  return dirs;
}
