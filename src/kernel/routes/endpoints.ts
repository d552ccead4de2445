import type { Host, Parameters } from '../../autoloader/host.js';
import type { Route } from '../../index.js';
import type { Container } from '../container/container.js';
import { inOrder } from '../container/load-modules.js';
import { compileExpression } from '../expression/compile.js';
import { HttpError } from '../http/http-error.js';
import type { Endpoint, Endpoints } from '../http/routing.js';
import type { LoadedBundle } from '../lifecycle/bundles.js';
import { ControllerResolver } from './resolve-controller.js';

interface Context {
  host: Host;
  container: Container;
  parameters: Parameters;
  bundles: LoadedBundle[];
}

async function compileCondition(route: Route, { container, parameters }: Context): Promise<Endpoint['condition']> {
  const functions = {
    service: (id: string): unknown => container.get(id),
    parameter: (name: string): unknown => parameters.get(name),
    env: (name: string): unknown => parameters.env(name),
  };
  const options = { names: ['request', 'params', 'container'], functions: Object.keys(functions), place: route.source };
  const expression = await compileExpression(route.condition, options);
  return (request, params) => {
    const verdict = expression.evaluate({ request, params, container }, functions);
    if (!(verdict instanceof Promise)) return Boolean(verdict);
    // A promise is truthy, so it would let every request through.
    verdict.catch(() => {});
    throw new HttpError(500, `The condition of the route "${route.name}" gave a promise; it must decide at once.`);
  };
}

/** A route may exist only to generate URLs, or for a `kernel.request` listener to answer. */
function withoutController({ name }: Route): Endpoint['controller'] {
  return () => {
    throw new HttpError(404, `The route "${name}" has no controller.`);
  };
}

/** Resolves every controller and compiles every condition, so that a fault in one fails the boot. */
export async function resolveEndpoints(routes: readonly Route[], context: Context): Promise<Endpoints> {
  const controllers = new ControllerResolver(context.host, context.container, context.bundles);
  const resolve = async (route: Route): Promise<[Route, Endpoint]> => {
    const controller = route.defaults._controller == null ? withoutController(route) : await controllers.resolve(route);
    const condition = route.condition === '' ? undefined : await compileCondition(route, context);
    if (route.fastify === undefined && Object.keys(route.options).length === 0)
      return [route, { controller, condition }];
    const { misplacedOptions, prepareOptions } = await import('./route-options.js');
    misplacedOptions(route).forEach(context.host.warn);
    return [
      route,
      { controller, condition, options: route.fastify && (await prepareOptions(route, { ...context, controllers })) },
    ];
  };
  return new Map(await inOrder(routes.map(resolve)));
}
