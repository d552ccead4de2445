import type { FastifyInstance, FastifyPluginCallback } from 'fastify';
import { isMap } from '../../support/files/json-value.js';
import type { HttpServer } from './http-server.js';

const SKIP_OVERRIDE = Symbol.for('skip-override');

/** What `fastify-plugin` notes on a plugin. */
export function metaOf(plugin: unknown): { name?: string; dependencies?: string[] } {
  return (plugin as Record<symbol, object | undefined>)[Symbol.for('plugin-meta')] ?? {};
}

/** Such a plugin has no option for middleware, so `use` in its section lists them: each alone, or after a path. */
function useMiddleware(app: FastifyInstance, listed: unknown): void {
  for (const each of Array.isArray(listed) ? (listed as unknown[]) : [listed]) {
    const [first, ...rest] = Array.isArray(each) ? (each as unknown[]) : [each];
    if (typeof (rest.at(-1) ?? first) !== 'function') {
      throw new Error('Each item of "use" must be a function, as in "!import ./file.js#fn", or [path, function].');
    }
    (app as unknown as { use(...args: unknown[]): void }).use(first, ...rest);
  }
}

/**
 * Registers a plugin so that its hooks and decorators reach the kernel's routes, as `fastify-plugin` would have it. One
 * that is given a `prefix`, or that asks to be encapsulated, keeps them to its own routes.
 */
export async function registerPlugin(http: HttpServer, plugin: FastifyPluginCallback, config: unknown): Promise<void> {
  const { app } = http;
  const { name } = metaOf(plugin);
  let options = isMap(config) ? config : {};
  if (name === '@fastify/static') {
    // It refuses to decorate the reply a second time.
    options = { decorateReply: !app.hasReplyDecorator('sendFile'), ...options };
    if (options.serve !== false && options.wildcard !== false) http.plugins.folders.push(options);
  }
  if (SKIP_OVERRIDE in plugin || options.prefix !== undefined) await app.register(plugin, options);
  else await app.register(Object.assign(plugin.bind(undefined), plugin, { [SKIP_OVERRIDE]: true }), options);
  if ((name === '@fastify/middie' || name === '@fastify/express') && options.use) useMiddleware(app, options.use);
}
