import type { MergedConfig } from '../../autoloader/config/merged-config.js';
import { originOf } from '../../autoloader/config/origins.js';
import type { Parameters } from '../../autoloader/config/parameters.js';
import { BundlebootError, placeOnly, type Place } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';

export interface ConfigValue {
  /** Such as `blog.tags.0`. */
  key: string;
  value: unknown;
  source: Place;
}

type Path = (string | number)[];

function leavesOf(value: unknown, path: Path): { path: Path; value: unknown }[] {
  const children = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  if (children.length === 0) return path.length === 0 ? [] : [{ path, value }];
  return children.flatMap(([key, child]) => leavesOf(child, [...path, Array.isArray(value) ? Number(key) : key]));
}

/** Each value of the merged config with the place that set it, or those at and below `key`. */
export function listConfigValues(config: MergedConfig, parameters: Parameters, key?: string): ConfigValue[] {
  const all = leavesOf(config.values, []).map((leaf) => ({ ...leaf, key: leaf.path.join('.') }));
  const wanted = all.filter((leaf) => key === undefined || `${leaf.key}.`.startsWith(`${key}.`));
  if (key !== undefined && wanted.length === 0) {
    const known = all.flatMap(({ path }) => path.map((_, index) => path.slice(0, index + 1).join('.')));
    throw new BundlebootError('INVALID_ARGUMENT', `The config has no key "${key}".${didYouMean(key, new Set(known))}`, {
      fix: 'Run "bundleboot config" to see all keys.',
    });
  }
  return wanted.map((leaf) => ({
    key: leaf.key,
    value: parameters.resolve(leaf.value, leaf.path),
    source: placeOnly(originOf(config, leaf.path)),
  }));
}
