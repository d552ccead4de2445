import type { FastifyInstance, FastifyPluginCallback } from 'fastify';
import { isMap } from '../../support/files/json-value.js';

const SKIP_OVERRIDE = Symbol.for('skip-override');

/**
 * Registers a plugin so that its hooks and decorators reach the kernel's routes, as `fastify-plugin` would have it. One
 * that is given a `prefix`, or that asks to be encapsulated, keeps them to its own routes.
 */
export async function registerPlugin(
  app: FastifyInstance,
  plugin: FastifyPluginCallback,
  config: unknown,
): Promise<void> {
  const options = isMap(config) ? config : {};
  if (SKIP_OVERRIDE in plugin || options.prefix !== undefined) await app.register(plugin, options);
  else await app.register(Object.assign(plugin.bind(undefined), plugin, { [SKIP_OVERRIDE]: true }), options);
}
