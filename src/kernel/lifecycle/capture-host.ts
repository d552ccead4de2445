import { AsyncLocalStorage } from 'node:async_hooks';
import { HOST_SCOPE, type HostScope } from '../../autoloader/host-scope.js';
import type { Host } from '../../autoloader/host.js';
import type { OpenSupply } from '../../autoloader/supply.js';

type Storage = AsyncLocalStorage<HostScope> & { users?: number };

/** Runs `register` and reports the first autoloader that is made in it, also after an `await`. */
export async function captureHost<T>(
  register: () => T | Promise<T>,
  openSupply: OpenSupply,
): Promise<{ result: T; host: Host | undefined }> {
  const storage: Storage = ((globalThis as Record<symbol, Storage | undefined>)[HOST_SCOPE] ??=
    new AsyncLocalStorage());
  const scope: HostScope = { openSupply, host: undefined };
  storage.users = (storage.users ?? 0) + 1;
  try {
    return { result: await storage.run(scope, register), host: scope.host };
  } finally {
    // On Node.js 20 an enabled storage slows every promise in the process.
    if (--storage.users === 0) storage.disable();
  }
}
