import { AsyncLocalStorage } from 'node:async_hooks';
import { HOST_SCOPE, type Host, type HostScope } from '../../autoloader/host.js';

/** What the kernel gives to an autoloader that is made in its `registerBundles()`. */
export type Offer = Omit<HostScope, 'host'>;

type Storage = AsyncLocalStorage<HostScope> & { users?: number };

/** Runs `register` and reports the first autoloader that is made in it, also after an `await`. */
export async function captureHost<T>(
  register: () => T | Promise<T>,
  offer: Offer,
): Promise<{ result: T; host: Host | undefined }> {
  const storage: Storage = ((globalThis as Record<symbol, Storage | undefined>)[HOST_SCOPE] ??=
    new AsyncLocalStorage());
  const scope: HostScope = { ...offer, host: undefined };
  storage.users = (storage.users ?? 0) + 1;
  let result: T | Promise<T>;
  try {
    result = storage.run(scope, register);
    if (scope.host === undefined) result = await result;
  } finally {
    // On Node.js 20 an enabled storage slows every promise, so it stops before the bundles are imported if it can.
    if (--storage.users === 0) storage.disable();
  }
  return { result: await result, host: scope.host };
}
