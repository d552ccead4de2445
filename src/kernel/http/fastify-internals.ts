import type { FastifyInstance, FastifyRequest, RouteHandlerMethod } from 'fastify';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';

// All that the kernel knows of Fastify's insides is here.

/** Fastify's record of a route, which a request points to. */
export interface RouteContext {
  config: { method?: string | string[]; _route?: string };
  handler: OmitThisParameter<RouteHandlerMethod>;
  server: FastifyInstance;
  attachValidation: boolean;
  schemaErrorFormatter(errors: unknown, part: string): Error;
}

export function keyOf(holder: object, name: string): symbol | undefined {
  return Object.getOwnPropertySymbols(holder).find(({ description }) => description === `fastify.${name}`);
}

function neededKey(holder: object, name: string): symbol {
  const key = keyOf(holder, name);
  if (key !== undefined) return key;
  throw new BundlebootError('MISSING_PEER', `This version of Fastify has no "${name}", which the kernel needs.`, {
    fix: 'Upgrade Bundleboot, or install an earlier Fastify 5.',
  });
}

export function countOnRouteHooks(app: FastifyInstance): number {
  return (Reflect.get(app, neededKey(app, 'hooks')) as { onRoute: unknown[] }).onRoute.length;
}

/** `hasContentTypeParser()` cannot be asked about `*`. */
export function hasParserForAll(app: FastifyInstance): boolean {
  return (
    Reflect.get(app, neededKey(app, 'contentTypeParser')) as { customParsers: Map<string, unknown> }
  ).customParsers.has('');
}

/** Makes requests ahead of Fastify's router, for what follows from the headers and the trusted proxies. */
export function requestMaker(app: FastifyInstance): (raw: object, query: unknown) => FastifyRequest {
  const Request = Reflect.get(app, neededKey(app, 'Request')) as new (...parts: unknown[]) => FastifyRequest;
  return (raw, query) => new Request('', {}, raw, query, app.log, undefined);
}

/** Tells of each route's record when Fastify gets ready. */
export function watchContexts(app: FastifyInstance, onContext: (context: RouteContext) => void): void {
  const notFound = Reflect.get(app, neededKey(app, '404')) as {
    setContext: (on: unknown, context: RouteContext) => void;
  };
  const { setContext } = notFound;
  notFound.setContext = (instance, context) => {
    setContext(instance, context);
    onContext(context);
  };
}

/** Moves a request to another route, as `reply.callNotFound()` does. */
export function switchContext(request: FastifyRequest, context: RouteContext): void {
  Reflect.set(request, neededKey(request, 'context'), context);
}

/** @fastify/rate-limit applies only the first limit that a request meets, which may be a wildcard's and not its route's. */
export function forgetRateLimit(request: FastifyRequest): void {
  const key = keyOf(request, 'request.rateLimitRan');
  if (key !== undefined) Reflect.set(request, key, false);
}
