import { BundlebootError } from '../errors/bundleboot-error.js';
import { codeOf, messageOf } from '../errors/thrown.js';

/** Imports an optional peer dependency through `load`; if it is missing, the error says how to install it. */
export async function importPeer<T>(name: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    if (!codeOf(cause)?.endsWith('MODULE_NOT_FOUND') || !messageOf(cause).includes(name)) throw cause;
    throw new BundlebootError('MISSING_PEER', `This needs the package "${name}", which is not installed.`, {
      fix: `Run: npm install ${name}`,
      cause,
    });
  }
}
