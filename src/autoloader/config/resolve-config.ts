import type { MergedConfig } from './merged-config.js';
import { Parameters, type ParameterContext } from './parameters.js';

/** A fresh copy of the config, `parameters` and `services` included, with its placeholders filled in. */
export function resolveConfig(merged: MergedConfig, context: ParameterContext): Record<string, unknown> {
  return new Parameters(merged, context).resolve(merged.values, []) as Record<string, unknown>;
}
