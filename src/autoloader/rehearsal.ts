import type { OpenSupply } from './supply.js';

/** Set by `bundleboot build --entry`, where a kernel of any copy of Bundleboot finds it. */
export const REHEARSAL = Symbol.for('bundleboot.rehearsal');

/** Lets a build learn which modules and files a kernel's code asks for, without starting the app. */
export interface Rehearsal {
  openSupply: OpenSupply;
  /** A kernel calls this when it is made. `compose` puts it together without booting any bundle. */
  enter(compose: () => Promise<unknown>): void;
}

export function currentRehearsal(): Rehearsal | undefined {
  return (globalThis as Record<symbol, Rehearsal | undefined>)[REHEARSAL];
}
