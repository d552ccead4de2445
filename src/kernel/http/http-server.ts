import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { messageOf } from '../../support/errors/thrown.js';
import type { EventDispatcher } from '../events/event-dispatcher.js';
import { decodePath, pathOf, type MatchResult, type RouterBase } from '../../autoloader/host.js';
import type { Router } from '../routes/router.js';
import { addBodyParsers } from './body.js';
import { decorateRequests, exchangeOf, recordMatch } from './exchange.js';
import { withoutStream } from './head.js';
import { Pipeline } from './pipeline.js';
import { matchRequest, unrouted, type Endpoints } from './routing.js';
import { Work } from './work.js';

export interface HttpParts {
  app: FastifyInstance;
  router: Router;
  base: RouterBase;
  events: EventDispatcher;
  debug: boolean;
}

const isOwned = ({ request }: FastifyReply): boolean => exchangeOf(request).owned;

const isServed = ({ kind }: MatchResult): boolean => kind === 'found' || kind === 'redirect';

/**
 * Joins the router to Fastify. All routes sit behind one wildcard route: Fastify's own router knows no order, and takes
 * long to learn a thousand routes. Plugins' routes are Fastify's, and so come first.
 */
export class HttpServer {
  readonly app: FastifyInstance;
  readonly work = new Work();
  readonly #router: Router;
  readonly #base: RouterBase;
  readonly #pipeline: Pipeline;
  readonly #errorHandler: unknown;
  readonly #fail: Pipeline['fail'];
  /** Requests of a host app, each with the function that hands it back. */
  readonly #guests = new WeakMap<IncomingMessage, () => void>();
  /** Methods for which a plugin has a wildcard route of its own. */
  readonly #taken = new Set<string>();
  #endpoints: Endpoints = new Map();
  #routesEarly = false;

  constructor({ app, router, base, events, debug }: HttpParts) {
    const pipeline = new Pipeline(events, this.work, debug);
    this.app = app;
    this.#router = router;
    this.#base = base;
    this.#pipeline = pipeline;
    this.#fail = pipeline.fail.bind(pipeline);
    decorateRequests(app);
    addBodyParsers(app, (request) => {
      const match = exchangeOf(request).match ?? matchRequest(router, request);
      return match.kind === 'found' ? match.route : undefined;
    });
    app.setErrorHandler(this.#fail);
    this.#errorHandler = app.errorHandler;
    app.addHook('onRequest', (request, reply, done) => {
      if (!this.#routesEarly || this.#admit(request, reply)) done();
    });
    app.addHook('onSend', ({ raw }, reply, payload, done) => {
      if (raw.method !== 'HEAD') return pipeline.send(reply, payload, done);
      pipeline.send(reply, payload, (error, final) => {
        if (error !== null) done(error);
        else done(null, isOwned(reply) ? withoutStream(final) : final);
      });
    });
  }

  /** Call it after the plugins are registered, so that their `onRoute` hooks see the kernel's route. */
  addRoutes(endpoints: Endpoints, hasPlugins: boolean): void {
    const { app } = this;
    const handler = (request: FastifyRequest, reply: FastifyReply): void => this.#serve(request, reply);
    this.#endpoints = endpoints;
    this.#routesEarly = hasPlugins;
    // If the last hook is async, Fastify 5.0 does not catch a failure to write the answer, such as an invalid header.
    app.addHook('onSend', (_request, _reply, payload, done) => done(null, payload));
    const used = new Set(this.#router.routes.flatMap((route) => route.methods));
    for (const method of process.getBuiltinModule('node:http').METHODS) {
      if (used.has(method) && !app.supportedMethods.includes(method)) app.addHttpMethod(method, { hasBody: true });
    }
    for (const method of app.supportedMethods) {
      if (['*', '/*'].some((url) => app.hasRoute({ method, url }))) this.#taken.add(method);
    }
    app.route({
      method: app.supportedMethods.filter((method) => !this.#taken.has(method)),
      url: '/*',
      exposeHeadRoute: false,
      config: { kernel: true },
      handler,
      // A second turn for the handler, should the error page fail. A plugin's own handler is left in charge.
      ...(app.errorHandler === this.#errorHandler && { errorHandler: this.#fail }),
    });
    try {
      // A plugin's wildcard route hands over what it cannot serve by way of `callNotFound()`.
      app.setNotFoundHandler(handler);
    } catch (error) {
      if (!messageOf(error).includes('already set')) throw error;
    }
  }

  /** Whether a host app's request may be the kernel's. Hosts, schemes and conditions are looked at later. */
  mayServe(method: string, url: string, { headers }: IncomingMessage): boolean {
    const path = pathOf(url);
    if (!path.startsWith('/') || decodePath(path) === undefined) return false;
    const preflighted = headers['access-control-request-method'];
    const methods = method === 'OPTIONS' && this.#taken.has(method) && preflighted ? [method, preflighted] : [method];
    if ((method === 'GET' || method === 'HEAD') && this.#taken.has(method)) return true;
    return methods.some((each) => isServed(this.#router.match({ method: each, path })) || this.#isPlugins(each, path));
  }

  /** Serves a host app's request, or calls `pass` with its body unread. */
  serveGuest(request: IncomingMessage, response: ServerResponse, pass: () => void): void {
    const release = this.work.begin();
    if (response.destroyed) release();
    response.once('close', release);
    this.#routesEarly = true;
    this.#guests.set(request, () => {
      this.#guests.delete(request);
      release();
      pass();
    });
    this.app.routing(request, response);
  }

  #isPlugins(method: string, path: string): boolean {
    const found = this.app.findRoute({ method, url: path }) as { params: Record<string, string> } | null;
    // A wildcard at the root, `*` or `/*`, takes every path and so says nothing about this one.
    return found !== null && ![path, path.slice(1)].map(decodeURIComponent).includes(found.params['*']!);
  }

  /** Routes ahead of plugins' hooks: they then see `params`, and never see a request that is the host app's. */
  #admit(request: FastifyRequest, reply: FastifyReply): boolean {
    if (!request.is404 && (request.routeOptions.config as { kernel?: boolean }).kernel !== true) return true;
    const pass = this.#guests.get(request.raw);
    // Conditions wait for the body if they can.
    const match = matchRequest(this.#router, request, pass && this.#endpoints);
    if (pass !== undefined && !isServed(match)) return this.#handBack(reply, pass);
    if (pass !== undefined || (match.kind === 'found' && match.route.condition === '')) recordMatch(request, match);
    return true;
  }

  #handBack(reply: FastifyReply, pass: () => void): false {
    reply.hijack();
    pass();
    return false;
  }

  #serve(request: FastifyRequest, reply: FastifyReply): void {
    const exchange = exchangeOf(request);
    // A request comes here a second time if its controller calls `callNotFound()`.
    if (exchange.owned) recordMatch(request, { kind: 'not-found' });
    else if (exchange.match === undefined) recordMatch(request, matchRequest(this.#router, request, this.#endpoints));
    const match = exchange.match!;
    if (match.kind === 'found') return this.#pipeline.handle(reply, this.#endpoints.get(match.route)!.controller, true);
    const refusal = unrouted(match, this.#base, this.#fail);
    if (exchange.owned) return void refusal(request as never, reply);
    const pass = this.#guests.get(request.raw);
    if (pass !== undefined && !isServed(match)) this.#handBack(reply, pass);
    else this.#pipeline.handle(reply, refusal, false);
  }
}
