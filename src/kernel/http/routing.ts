import type { FastifyRequest } from 'fastify';
import { isHost, pathOf, type MatchResult, type RouterBase } from '../../autoloader/host.js';
import type { Route } from '../../index.js';
import type { Router } from '../routes/router.js';
import { HttpError } from './http-error.js';
import type { Controller, KernelRequest } from './types.js';

/** What answers a route. */
export interface Endpoint {
  controller: Controller;
  condition?: (request: KernelRequest, params: Record<string, unknown>) => boolean;
  /** Gives the route's `fastify` options, once the plugins are registered. */
  options?: () => Promise<Record<string, unknown>>;
}

export type Endpoints = ReadonlyMap<Route, Endpoint>;

/** Without `endpoints`, conditions are taken to hold. */
export function matchRequest(router: Router, request: FastifyRequest, endpoints?: Endpoints): MatchResult {
  const { matcher } = router;
  const method = request.raw.method!;
  const path = pathOf(request.raw.url!);
  if (!matcher.needsContext) return matcher.match({ method, path });
  return matcher.match({
    method,
    path,
    host: request.hostname,
    scheme: request.protocol?.toLowerCase() ?? 'http',
    condition: (route, params) => endpoints?.get(route)?.condition?.(request as KernelRequest, params) ?? true,
  });
}

function locationOf(
  { path, scheme }: { path: string; scheme?: string },
  request: FastifyRequest,
  base: RouterBase,
): string {
  const target = base.prefix() + path + (/\?.*/s.exec(request.raw.url!)?.[0] ?? '');
  if (scheme === undefined) return target;
  const host = base.origin === undefined ? request.hostname : new URL(base.origin).hostname;
  if (!isHost(host)) throw new HttpError(400, 'The Host header is no host name.');
  return `${scheme}://${host}${target}`;
}

/** Takes the controller's place for a request that has no route. */
export function unrouted(match: Exclude<MatchResult, { kind: 'found' }>, base: RouterBase, refuse: Refuse): Controller {
  return (request, reply) => {
    const target = `${request.method} ${pathOf(request.raw.url!)}`;
    if (match.kind === 'redirect') return reply.redirect(locationOf(match, request, base), 301);
    if (match.kind === 'malformed') refuse(new HttpError(400, `The path of ${target} is malformed.`), request, reply);
    else if (match.kind === 'not-found') refuse(new HttpError(404, `No route matches ${target}.`), request, reply);
    else {
      const allow = match.allow.join(', ');
      refuse(new HttpError(405, `No route matches ${target}; try ${allow}.`, { headers: { allow } }), request, reply);
    }
    return reply;
  };
}

type Refuse = (error: HttpError, ...exchange: Parameters<Controller>) => void;
