import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { BaseUrl } from './base-url.js';
import type { HttpServer } from './http-server.js';

/** Middleware for Express and Connect. */
export type Middleware = (request: IncomingMessage, response: ServerResponse, next: (error?: unknown) => void) => void;

interface Mountable {
  http: HttpServer;
  base: BaseUrl;
}

type HostRequest = IncomingMessage & { baseUrl?: string; originalUrl?: string };

/** @internal A host that is given the kernel's method in place of its result calls it, and would wait for ever. */
export function refuseUncalled(args: readonly unknown[], form: string): void {
  if (args.length === 0) return;
  const problem = "The kernel's middleware() and plugin() take no arguments: mount what they return.";
  const error = new BundlebootError('INVALID_ARGUMENT', problem, { fix: `Write ${form}, with the inner parentheses.` });
  // Express's `next`, or Fastify's `done`.
  const [, , report] = args;
  if (typeof report !== 'function') throw error;
  (report as (error: Error) => void)(error);
}

/** @internal Express has taken the prefix off `url` already, and Connect too, though it does not say what it was. */
export function serveInExpress({ http, base }: Mountable, ...[request, response, next]: Parameters<Middleware>): void {
  const { method = '', url = '', originalUrl = url, baseUrl } = request as HostRequest;
  if (!http.mayServe(method, url, request)) return next();
  const [whole = '', rest = ''] = [originalUrl, url].map((each) => each.split('?')[0]);
  const prefix = baseUrl ?? (whole.endsWith(rest) ? whole.slice(0, -rest.length) : rest === '/' ? whole : '');
  base.under(prefix, () => http.serveGuest(request, response, next));
}

/** Splits a URL into its first `depth` segments and the rest. */
function split(url: string, depth: number): [prefix: string, rest: string] {
  const [, prefix = '', rest = ''] = new RegExp(`^(?:\\w+://[^/]*)?((?:/[^/?]*){${depth}})/?(.*)`, 's').exec(url) ?? [];
  return [prefix, `/${rest}`];
}

/**
 * Adds a wildcard route with a constraint that holds only for what the kernel may serve. All else goes on to the host's
 * own wildcards and its not-found handler, and the host's hooks run before the kernel.
 * @internal
 */
export function mountInFastify({ http, base }: Mountable, host: FastifyInstance): void {
  const prefix = host.prefix.replace(/\/$/, '');
  const depth = prefix.split('/').length - 1;
  let name = 'bundleboot';
  while (host.hasConstraintStrategy(name)) name += '_';
  host.addConstraintStrategy({
    name,
    storage: () => new Map() as never,
    validate: () => {},
    deriveConstraint: (raw) => (http.mayServe(raw.method!, split(raw.url!, depth)[1], raw) ? 'yes' : 'no'),
  });
  if (!prefix.includes(':')) base.mountedAt = prefix;

  // The kernel reads the body itself.
  host.removeAllContentTypeParsers();
  host.addContentTypeParser('*', (_, __, done) => done(null));
  for (const url of prefix === '' ? ['/*'] : ['', '/*']) {
    host.route({
      method: host.supportedMethods,
      url,
      constraints: { [name]: 'yes' },
      exposeHeadRoute: false,
      handler(request, reply) {
        const raw: HostRequest = request.raw;
        const whole = raw.url!;
        const [mountedAt, rest] = split(whole, depth);
        for (const [header, value] of Object.entries(reply.getHeaders())) reply.raw.setHeader(header, value!);
        raw.originalUrl ??= whole;
        raw.url = rest;
        base.under(mountedAt, () =>
          http.serveGuest(raw, reply.raw, () => {
            raw.url = whole;
            reply.callNotFound();
          }),
        );
      },
    });
  }
}
