import type { Host } from './host.js';

/** Where a kernel keeps the storage, so that an autoloader from any copy of Bundleboot finds it. */
export const HOST_SCOPE = Symbol.for('bundleboot.host-scope');

/** What a kernel shares with an autoloader that is made in its `registerBundles()`. */
export interface HostScope {
  host: Host | undefined;
}

export function currentHostScope(): HostScope | undefined {
  return (globalThis as Record<symbol, { getStore(): HostScope | undefined } | undefined>)[HOST_SCOPE]?.getStore();
}
