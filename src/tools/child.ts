import type { ChildProcess } from 'node:child_process';
import { BundlebootError } from '../support/errors/bundleboot-error.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const GRACE = 5000;

/** Runs `work` with a signal that aborts on Ctrl-C, so that the process lives to clean up. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new BundlebootError('INTERRUPTED', 'The command was interrupted.'));
  for (const name of SIGNALS) process.on(name, abort);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of SIGNALS) process.off(name, abort);
  }
}

/** Says how a child ended, unless it ended well. An abort stops it and throws, but only once it writes no more. */
export async function endOf(child: ChildProcess, signal?: AbortSignal): Promise<string | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const stop = (): void => {
    child.kill();
    timer = setTimeout(() => child.kill('SIGKILL'), GRACE);
  };
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  try {
    const [status, killer] = await new Promise<[number | null, string | null]>((resolve, reject) => {
      child.once('error', reject).once('close', (...ending) => resolve(ending));
    });
    signal?.throwIfAborted();
    return status === 0 ? undefined : killer === null ? `exit status ${status}` : `signal ${killer}`;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  }
}
