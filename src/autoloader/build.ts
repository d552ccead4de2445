import type { Namespace } from '../support/modules/pick-export.js';
import type { Snapshot } from './plan/snapshot.js';
import type { Project } from './project/locate.js';

export const BUILD_FORMAT = 1;

/** The default export of the module that `bundleboot build` writes. Pass it on; its other contents are not for use. */
export interface Build {
  readonly formatVersion: number;
  readonly environment: string;
}

/** @internal */
export interface BuildData extends Pick<Project, 'kernelDir' | 'name' | 'version'> {
  settings: Partial<Project['settings']>;
  snapshot: Snapshot;
  /** The answers of `Supply.derive()`, by key. */
  derived: Record<string, unknown>;
  /** The answers of `Supply.resolveModule()`, by `resolutionKey()`. */
  resolved: Record<string, string>;
}

/** @internal */
export interface BuildContent extends Build {
  /** `BuildData`, as `splitJson()` gives it. */
  sections: string[];
  /** By project path. Action managers load only when an action is pending. */
  modules: Map<string, Namespace | (() => Promise<Namespace>)>;
}

/** @internal */
export function resolutionKey(specifier: string, root: string): string {
  return `${specifier} from ${root}`;
}
