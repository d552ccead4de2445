import { BundlebootError } from '../errors/bundleboot-error.js';
import { messageOf } from '../errors/thrown.js';
import { fs, path } from './builtins.js';

export function readFailed(file: string, cause: unknown): BundlebootError {
  const fix = 'Check that it exists and that this user may read it.';
  return new BundlebootError('READ_FAILED', `Cannot read it: ${messageOf(cause)}`, { file, fix, cause });
}

/** For the few files that every boot reads itself. Planning reads through a `Reader`. */
export function readProjectFile(projectDir: string, file: string): Buffer {
  try {
    return fs.readFileSync(path.join(projectDir, file));
  } catch (cause) {
    throw readFailed(file, cause);
  }
}
