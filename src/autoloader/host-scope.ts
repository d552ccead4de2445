import type { Host } from './host.js';
import type { OpenSupply } from './supply.js';

/** Where a kernel keeps the storage, so that an autoloader from any copy of Bundleboot finds it. */
export const HOST_SCOPE = Symbol.for('bundleboot.host-scope');

/** What a kernel shares with an autoloader that is made in its `registerBundles()`. */
export interface HostScope {
  /** The kernel's source of plans and modules: the disk, its build, or a rehearsal for one. */
  openSupply: OpenSupply;
  host: Host | undefined;
}

export function currentHostScope(): HostScope | undefined {
  return (globalThis as Record<symbol, { getStore(): HostScope | undefined } | undefined>)[HOST_SCOPE]?.getStore();
}
