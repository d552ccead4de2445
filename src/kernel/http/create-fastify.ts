import type { Server } from 'node:http';
import type Fastify from 'fastify';
import type { FastifyHttpOptions, FastifyInstance, FastifyServerOptions } from 'fastify';
import { failedPeer, missingPeer } from '../../support/modules/failed-peer.js';
import type { KernelSettings } from '../config/settings.js';
import { writeOrDrop } from '../write-or-drop.js';
import { concealLine } from './conceal-line.js';
import { sendErrorPage, statusOf } from './error-page.js';
import { withLazyCompilers } from './lazy-compilers.js';
import { lazyLogger } from './logger.js';
import { arrive, type Signpost } from './fastify-routes/signpost.js';

/**
 * Fastify's option alone is not enough: Node.js looks for late requests only every 30 seconds, and swaps this limit
 * with its 60 seconds for the headers if it is the shorter.
 */
function timeoutOptions(seconds: number): FastifyHttpOptions<Server> {
  if (seconds === 0) return {};
  const requestTimeout = Math.ceil(seconds * 1000);
  const headersTimeout = Math.min(requestTimeout, 60_000);
  const connectionsCheckingInterval = Math.ceil(headersTimeout / 10);
  return { requestTimeout, http: { requestTimeout, headersTimeout, connectionsCheckingInterval } };
}

async function importFastify(): Promise<typeof Fastify> {
  try {
    return (await import('fastify')).default;
  } catch (cause) {
    return failedPeer('fastify', cause);
  }
}

export async function createFastify(
  settings: KernelSettings,
  debug: boolean,
  { rewriteUrl }: Signpost,
): Promise<FastifyInstance> {
  const fastify = await importFastify();
  if (typeof fastify !== 'function') missingPeer('fastify');
  const make = (options: FastifyServerOptions): FastifyInstance => withLazyCompilers((each) => fastify(each), options);
  // Standard output belongs to the results of commands.
  const logger = {
    level: settings.log_level,
    stream: { write: (line: string) => writeOrDrop(process.stderr, concealLine(line)) },
  };
  const options: FastifyServerOptions = {
    ...timeoutOptions(settings.request_timeout),
    bodyLimit: settings.body_limit,
    trustProxy: settings.trusted_proxies.length > 0 && settings.trusted_proxies,
    frameworkErrors: (error, _, reply) =>
      sendErrorPage(reply, error, statusOf(error) ?? 400, debug ? 'stack' : 'nothing'),
    rewriteUrl,
  };
  if (settings.log_requests) {
    // The first line is written before any hook runs, and must have the request's own URL.
    return make({
      ...options,
      logger,
      childLoggerFactory: (parent, bindings, given, raw) => (arrive(raw), parent.child(bindings, given)),
    });
  }

  // Early versions of Fastify 5 have no LogController, and later ones warn of the option without it.
  const quiet = { disableRequestLogging: true };
  const { LogController } = fastify as Partial<typeof fastify>;
  const app = make({ ...options, ...(LogController ? { logController: new LogController(quiet) } : quiet) });
  app.log = lazyLogger(() => make({ logger }).log);
  // Not through setChildLoggerFactory(), which has every request's logger validated.
  app.addHook('onRequest', (request, reply, done) => {
    request.log = reply.log = lazyLogger(() =>
      app.log.child({ reqId: request.id }, { level: request.routeOptions.logLevel || undefined }),
    );
    done();
  });
  return app;
}
