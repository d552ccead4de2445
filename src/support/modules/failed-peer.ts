import { BundlebootError } from '../errors/bundleboot-error.js';
import { codeOf, messageOf } from '../errors/thrown.js';

/**
 * Throws what the import of an optional peer threw; if the peer is missing, the error says how to install it. That
 * import must stand directly in a `try` block, the one form in which every bundler lets a module be missing.
 */
export function failedPeer(name: string, cause: unknown): never {
  // Vite puts a module in its place that throws an error without a code.
  const isMissing = codeOf(cause)?.endsWith('MODULE_NOT_FOUND') || messageOf(cause).startsWith('Could not resolve');
  if (!isMissing || !messageOf(cause).includes(name)) throw cause;
  return missingPeer(name, cause);
}

/** Also for an import that gave an empty module, which is what Next.js's webpack makes of a missing one. */
export function missingPeer(name: string, cause?: unknown): never {
  throw new BundlebootError('MISSING_PEER', `This needs the package "${name}", which is not installed.`, {
    fix: `Run: npm install ${name}`,
    cause,
  });
}
