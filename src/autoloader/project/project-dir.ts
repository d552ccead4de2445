import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { path } from '../../support/files/builtins.js';
import { statOf } from '../../support/files/stamp.js';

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
