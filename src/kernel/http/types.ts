import type { FastifyReply, FastifyRequest } from 'fastify';

/** Fastify's request, with what the kernel adds. `params` has the route's placeholders and defaults. */
export type KernelRequest<Params = Record<string, string>> = FastifyRequest<{ Params: Params }> & {
  /** `params` and `_route` (the route's name), and whatever listeners put here. */
  readonly attributes: Record<string, unknown>;
  /** The body as sent. It is `undefined` only if a host app or a plugin's parser took the bytes first. */
  readonly rawBody: Buffer | undefined;
};

/** Answers a request with a value, a `Response` or a promise of either, or through `reply`. */
export type Controller = (request: KernelRequest, reply: FastifyReply) => unknown;
