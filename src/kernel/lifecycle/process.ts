import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { concealCauses, secrets } from '../../support/errors/secrets.js';
import { trace } from '../../support/files/builtins.js';
import { writeOrDrop } from '../write-or-drop.js';

/** Writes an error for a person to read, and makes the process end with status 1. */
export function reportError(error: unknown): void {
  const known = error instanceof BundlebootError;
  writeOrDrop(
    process.stderr,
    `${known ? `Error: ${error.message}` : secrets.conceal(process.getBuiltinModule('node:util').inspect(error))}\n`,
  );
  if (known) trace('%O', error);
  process.exitCode = 1;
}

/** Node.js ends in silence when all that is left is a promise that nothing will settle. */
export async function explainIfStuck<T>(boot: Promise<T>): Promise<T> {
  const explain = (): void => {
    const problem =
      'The boot never finished. Most likely the entry file awaits the kernel at its top level, and a controller, ' +
      'service or bundle imports that file: each waits for the other.';
    const fix =
      'Call run() without "await", or move what is imported into a file of its own. ' +
      'Otherwise look for a promise that never settles in a bundle or a plugin.';
    reportError(new BundlebootError('BOOT_FAILED', problem, { fix }));
  };
  // An action that is stuck fails at the first such event, and can say more.
  const lookAgain = (): void => {
    process.once('beforeExit', explain);
    setImmediate(() => {});
  };
  process.once('beforeExit', lookAgain);
  try {
    return await boot;
  } catch (error) {
    concealCauses(error);
    throw error;
  } finally {
    process.off('beforeExit', lookAgain).off('beforeExit', explain);
  }
}

/** A process that was told to stop, or that has failed, must end even if a service has left a timer or a socket open. */
export function exitSoon(): void {
  // An app that handles the signal too decides for itself.
  if (process.listenerCount('SIGTERM') === 0) setTimeout(() => process.exit(), 1000).unref();
}
