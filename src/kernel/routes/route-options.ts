import { HOOKS, importReferences, parseController, placeReferences, type Host } from '../../autoloader/host.js';
import type { Route } from '../../index.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import type { Container } from '../container/container.js';
import { checkServices, serviceOf } from '../container/service-of.js';
import { asAppHook, type Hook } from '../http/fastify-routes/app-hook.js';
import { hookKeysOf, hooksIn, listHooks, spell } from './option-summary.js';
import type { ControllerResolver } from './resolve-controller.js';

export { misplacedOptions } from './misplaced-options.js';

type Options = Record<string, unknown>;

interface Context {
  host: Host;
  container: Container;
  controllers: ControllerResolver;
}

const BEFORE_CONTROLLER = HOOKS.slice(0, HOOKS.indexOf('preHandler') + 1);

function isDecorator(written: unknown): boolean {
  const { hook, factory, '!service': service } = spell(written);
  return [hook, factory, service].some((name) => typeof name === 'string' && name.startsWith('fastify::'));
}

async function makeHook(written: unknown, key: string, route: Route, { controllers }: Context): Promise<Hook> {
  const { hook, factory, arguments: args = [], root = route.source.root } = spell(written);
  const found = (await controllers.resolve(route, factory ?? hook ?? null, `${key} hook`, root)) as Hook;
  if (factory === undefined) return found;
  let made: unknown;
  try {
    made = await found(...(Array.isArray(args) ? (args as unknown[]) : [args]));
    if (typeof made === 'function') return made as Hook;
    throw new Error('It returned no function.');
  } catch (cause) {
    const problem = `The factory of the ${key} hook of the route "${route.name}" failed: ${messageOf(cause)}`;
    const fix = 'Correct the factory, or its "arguments".';
    throw new BundlebootError('INVALID_CONTROLLER', problem, { ...route.source, fix, cause });
  }
}

/**
 * Imports the modules that a route's `fastify` options name. The function that it returns gives the options for
 * Fastify; it waits for the plugins, since a hook or a service may need their decorators.
 */
export async function prepareOptions(route: Route, context: Context): Promise<() => Promise<Options>> {
  const { host, container } = context;
  const written = route.fastify!;
  const importModule = host.importModule.bind(host);
  const placed = placeReferences(written, () => route.source);
  checkServices(placed, container);
  const fill = await importReferences(placed, importModule);
  for (const { key, hook, factory, root = route.source.root } of listHooks(route)) {
    const name = factory ?? hook;
    if (typeof name !== 'string') continue;
    const named = parseController(name, (id) => container.has(id));
    if (named.kind !== 'service' || !container.has(named.id))
      await context.controllers.resolve(route, name, `${key} hook`, root);
  }
  return async () => {
    const options = { ...(fill((reference) => serviceOf(container, reference)) as Options) };
    for (const key of hookKeysOf(written)) {
      const hooks: Hook[] = [];
      for (const [index, each] of hooksIn(options, key).entries()) {
        const hook = await makeHook(each, key, route, context);
        const isApps = BEFORE_CONTROLLER.includes(key) && !isDecorator(hooksIn(written, key)[index]);
        hooks.push(isApps ? asAppHook(hook) : hook);
      }
      options[key] = HOOKS.includes(key) ? hooks : hooks[0];
    }
    return options;
  };
}
