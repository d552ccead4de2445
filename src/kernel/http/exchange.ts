import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { MatchResult } from '../../autoloader/host.js';

/** What the kernel knows about one request. */
class Exchange {
  match: MatchResult | undefined = undefined;
  attributes: Record<string, unknown> | undefined = undefined;
  rawBody: Buffer | undefined = undefined;
  /** The kernel answers it, as opposed to a plugin's route, so its events are dispatched. */
  owned = false;
  /** Fastify has it in the route that `match` names. */
  entered = false;
  /** The URL of the Fastify route that took it instead. */
  passed: string | undefined = undefined;
  /** The app's code is at work on it, as opposed to a plugin's. */
  inApp = false;
  /** An answer is on its way, even if hooks still hold it back. */
  sending = false;
  failed = false;
  finished = false;
  /** Tells a shutdown that the controller need no longer be waited for. */
  release: (() => void) | undefined = undefined;
}

const EXCHANGE = Symbol.for('bundleboot.exchange');
const NO_BYTES = Buffer.alloc(0);

export function exchangeOf(request: FastifyRequest): Exchange {
  return ((request as { [EXCHANGE]?: Exchange })[EXCHANGE] ??= new Exchange());
}

function routeAttributes(match: MatchResult | undefined): Record<string, unknown> {
  return match?.kind === 'found' ? { ...match.params, _route: match.route.name } : {};
}

/** Keeps the outcome of routing, and shows it in `params` and `attributes`. */
export function recordMatch(request: FastifyRequest, match: MatchResult): void {
  const exchange = exchangeOf(request);
  exchange.match = match;
  request.params = match.kind === 'found' ? match.params : {};
  if (exchange.attributes !== undefined) Object.assign(exchange.attributes, routeAttributes(match));
}

/** Gives requests the members of `KernelRequest`, as getters, so that they cost nothing until they are read. */
export function decorateRequests(app: FastifyInstance): void {
  app.decorateRequest(EXCHANGE, null);
  app.decorateRequest('attributes', {
    getter(this: FastifyRequest) {
      const exchange = exchangeOf(this);
      return (exchange.attributes ??= routeAttributes(exchange.match));
    },
  });
  app.decorateRequest<Buffer | undefined>('rawBody', {
    getter(this: FastifyRequest) {
      const { 'content-length': length = '0', 'transfer-encoding': encoding } = this.headers;
      return exchangeOf(this).rawBody ?? (length === '0' && encoding === undefined ? NO_BYTES : undefined);
    },
    setter(this: FastifyRequest, bytes) {
      exchangeOf(this).rawBody = bytes;
    },
  });
}
