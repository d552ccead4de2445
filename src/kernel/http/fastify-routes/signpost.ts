import type { IncomingMessage } from 'node:http';
import type { MatchResult } from '../../../autoloader/host.js';

export type Found = Extract<MatchResult, { kind: 'found' }>;

/** The route that the matcher chose before Fastify saw the request, and its address in Fastify's router if it has one. */
export interface Direction {
  match: Found;
  address: string | undefined;
}

const DIRECTION = Symbol('bundleboot.direction');

type Directed = IncomingMessage & { [DIRECTION]?: Direction & { url: string } };

/** Sends a request to the Fastify route of the matcher's choice, by swapping its URL for the time of Fastify's lookup. */
export class Signpost {
  direct: ((raw: IncomingMessage) => Direction | undefined) | undefined;

  /** Fastify's option of that name. */
  readonly rewriteUrl = (raw: Directed): string => {
    const url = raw.url!;
    const direction = this.direct?.(raw);
    if (direction === undefined) return url;
    const { match, address } = direction;
    raw[DIRECTION] = { match, address, url };
    if (address === undefined) return url;
    const query = url.indexOf('?');
    return query === -1 ? address : address + url.slice(query);
  };
}

/** Gives the request its own URL back. */
export function arrive(raw: Directed): Direction | undefined {
  const direction = raw[DIRECTION];
  if (direction !== undefined) raw.url = direction.url;
  return direction;
}
