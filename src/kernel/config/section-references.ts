import {
  importReferences,
  mapTree,
  PlacedReference,
  placedSection,
  type Host,
  type MergedConfig,
  type Parameters,
} from '../../autoloader/host.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Container } from '../container/container.js';
import { serviceOf } from '../container/service-of.js';
import type { LoadedBundle } from '../lifecycle/bundles.js';

/** A bundle's section with its parameters and `!import` filled in. A plugin's `!service` waits for `withServices()`. */
export async function importSection(
  host: Host,
  merged: MergedConfig,
  parameters: Parameters,
  { value, about }: LoadedBundle,
): Promise<unknown> {
  const section = parameters.resolve(placedSection(merged, about.configKey), [about.configKey]);
  const fill = await importReferences(section, host.importModule.bind(host));
  return fill((reference) => {
    if (typeof value === 'function') return reference;
    const problem = `${about.name} gets its config before there are services, so "!service" cannot stand in it.`;
    const fix = "Give the service's id as text, or use !import.";
    throw new BundlebootError('INVALID_CONFIG', problem, { ...reference.place, fix });
  });
}

export function withServices(section: unknown, container: Container): unknown {
  return mapTree(section, (value) => (value instanceof PlacedReference ? serviceOf(container, value) : value));
}
