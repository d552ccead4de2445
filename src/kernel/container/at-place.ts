import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';

/** Runs `look`, and gives its error a place if it has none: parameters do not know who asks for them. */
export function atPlace<T>(place: Place, look: () => T): T {
  try {
    return look();
  } catch (error) {
    if (!(error instanceof BundlebootError) || error.file !== undefined) throw error;
    throw new BundlebootError(error.code, error.message, { ...place, cause: error.cause });
  }
}
