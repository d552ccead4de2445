import type { Place } from '../../support/errors/bundleboot-error.js';
import type { JsonMap } from '../../support/files/json-value.js';

/** Where a value was set. */
export interface Origin extends Place {
  file: string;
  /** The folder that module references in that file resolve from. */
  root: string;
}

/**
 * Config files after merging, as JSON, with `%parameters%` and `%env()%` as written. `parameters` and `services` are
 * among the keys of `values`. A tag such as `!tagged_iterator x` stands as `{ "!tagged_iterator": "x" }`.
 */
export interface MergedConfig {
  values: JsonMap;
  /** Read through `originOf()`. It is JSON text of its own, so that a boot which never asks does not parse it. */
  origins: string;
  /** The sections that hold `!import` or `!service`. */
  referring?: string[];
  warnings: string[];
  /** Warnings of files that look like config but are not loaded. They hold only if code loads no more. */
  unloaded?: string[];
  /** Those of `unloaded` that are about `config/packages/`, and so concern a host without services too. */
  unloadedPackages?: string[];
}
