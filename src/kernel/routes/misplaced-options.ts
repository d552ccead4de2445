import { CALLBACKS, HOOKS } from '../../autoloader/host.js';
import type { Route } from '../../index.js';
import { formatProblem } from '../../support/errors/bundleboot-error.js';
import { nearMiss } from '../../support/errors/suggest.js';

const KNOWN = [
  ...HOOKS,
  ...CALLBACKS,
  'schema',
  'config',
  'bodyLimit',
  'websocket',
  'attachValidation',
  'logLevel',
  'handlerTimeout',
];

/** Fastify's options that would have no effect where they stand, or as they are spelt. Plugins may know further keys. */
export function misplacedOptions({ name, options, fastify, source }: Route): string[] {
  const warnings: string[] = [];
  const warn = (problem: string, fix: string): number =>
    warnings.push(formatProblem(`Route "${name}": ${problem}`, { ...source, fix }));
  for (const key of Object.keys(options)) {
    if (KNOWN.includes(key)) warn(`"options.${key}" is not passed to Fastify.`, `Move it to "fastify.${key}".`);
  }
  for (const key of Object.keys(fastify ?? {}).filter((each) => !KNOWN.includes(each))) {
    const meant = key === 'rateLimit' ? 'config.rateLimit' : nearMiss(key, KNOWN);
    if (meant !== undefined) warn(`Fastify has no option "${key}". Did you mean "${meant}"?`, 'Correct the name.');
  }
  return warnings;
}
