import type { IncomingMessage, ServerResponse } from 'node:http';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { messageOf } from '../../support/errors/thrown.js';
import type { EventDispatcher } from '../events/event-dispatcher.js';
import { decodePath, pathOf, type Assets, type MatchResult, type RouterBase } from '../../autoloader/host.js';
import type { Route } from '../../index.js';
import type { Router } from '../routes/router.js';
import { addBodyParsers, replayReadBodies } from './body.js';
import { decorateRequests, exchangeOf, recordMatch } from './exchange.js';
import { countOnRouteHooks } from './fastify-internals.js';
import { withoutStream } from './head.js';
import { Pipeline } from './pipeline.js';
import { PluginRoutes } from './fastify-routes/plugin-routes.js';
import type { RealRoutes } from './fastify-routes/real-routes.js';
import { matchRequest, unrouted, type Endpoints } from './routing.js';
import { findAsset, serveAssets } from './serve-assets.js';
import { arrive, type Signpost } from './fastify-routes/signpost.js';
import { Work } from './work.js';

export interface HttpParts {
  app: FastifyInstance;
  router: Router;
  base: RouterBase;
  events: EventDispatcher;
  signpost: Signpost;
  /** Missing if they are not served. */
  assets: Assets | undefined;
  debug: boolean;
}

type Handler = (request: FastifyRequest, reply: FastifyReply) => void;

/** A request of a host app. */
interface Guest {
  /** Hands it back. */
  pass: () => void;
  /** The host's, which Fastify overwrites. */
  originalUrl: unknown;
}

/** Keeps a route out of OpenAPI. */
const HIDDEN: object = { hide: true };

const isOwned = ({ request }: FastifyReply): boolean => exchangeOf(request).owned;

const isServed = ({ kind }: MatchResult): boolean => kind === 'found' || kind === 'redirect';

/**
 * Joins the router to Fastify. One wildcard route, the fallback, takes what no other route of Fastify's does. Fastify
 * takes long to learn a thousand routes, so it gets only those that have options, unless a plugin may want to see all.
 */
export class HttpServer {
  readonly app: FastifyInstance;
  readonly work = new Work();
  readonly plugins: PluginRoutes;
  readonly #router: Router;
  readonly #events: EventDispatcher;
  readonly #signpost: Signpost;
  readonly #base: RouterBase;
  readonly #assets: Assets | undefined;
  readonly #pipeline: Pipeline;
  readonly #errorHandler: unknown;
  readonly #fail: Pipeline['fail'];
  readonly #guests = new WeakMap<IncomingMessage, Guest>();
  #real: RealRoutes | undefined;
  #endpoints: Endpoints = new Map();
  #routesEarly = false;

  constructor({ app, router, base, events, signpost, assets, debug }: HttpParts) {
    const pipeline = new Pipeline(events, this.work, debug);
    this.app = app;
    this.plugins = new PluginRoutes(app);
    this.#router = router;
    this.#events = events;
    this.#signpost = signpost;
    this.#base = base;
    this.#assets = assets;
    this.#pipeline = pipeline;
    this.#fail = pipeline.fail.bind(pipeline);
    decorateRequests(app);
    replayReadBodies(app);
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

  /** Call it after the plugins are registered, so that their `onRoute` hooks see the kernel's routes. */
  async addRoutes(endpoints: Endpoints, hasPlugins: boolean): Promise<void> {
    const { app, plugins } = this;
    if (this.#assets !== undefined) serveAssets(app, this.#assets);
    // A scope of their own, so that plugins' routes keep Fastify's body parsers. This also waits for any plugin that a
    // bundle has registered itself.
    let scope = app;
    await app.register((child, _, done) => ((scope = child), done()));
    plugins.close();
    this.#endpoints = endpoints;
    const used = new Set(this.#router.routes.flatMap((route) => route.methods));
    for (const method of process.getBuiltinModule('node:http').METHODS) {
      if (used.has(method) && !app.supportedMethods.includes(method)) app.addHttpMethod(method, { hasBody: true });
    }
    // One `onRoute` hook is the kernel's own.
    const isWatched = hasPlugins || countOnRouteHooks(app) > 1;
    const real = new Map<Route, Record<string, unknown> | undefined>();
    for (const [route, { options }] of endpoints) if (isWatched || options) real.set(route, await options?.());
    const Real = real.size === 0 ? undefined : (await import('./fastify-routes/real-routes.js')).RealRoutes;
    this.#real = Real && new Real(scope, { app, router: this.#router, endpoints, plugins });
    this.#addTo(scope, real);
    this.#routesEarly = hasPlugins || this.#real !== undefined;
    this.#signpost.direct = this.#real?.direct.bind(this.#real);
  }

  /** Fastify compiles the routes' schemas here. */
  async ready(): Promise<void> {
    try {
      await this.app.ready();
    } catch (error) {
      throw this.#real?.schemaFault(error) ?? error;
    }
  }

  #addTo(scope: FastifyInstance, real: Map<Route, Record<string, unknown> | undefined>): void {
    // If the last hook is async, Fastify 5.0 does not catch a failure to write the answer, such as an invalid header.
    this.app.addHook('onSend', (_request, _reply, payload, done) => done(null, payload));
    addBodyParsers(scope, (request) => {
      const match = exchangeOf(request).match ?? matchRequest(this.#router, request);
      return match.kind === 'found' ? match.route : undefined;
    });
    // A second turn for the handler, should the error page fail. A plugin's own handler is left in charge.
    const errors = this.app.errorHandler === this.#errorHandler && { errorHandler: this.#fail };
    for (const [route, options] of real) {
      const handler: Handler = (request, reply) => this.#serve(request, reply, route);
      const { controller } = this.#endpoints.get(route)!;
      this.#real!.add(route, options, { ...errors, handler }, { controller, events: this.#events });
    }
    const handler: Handler = (request, reply) => this.#serve(request, reply, undefined);
    scope.route({
      method: scope.supportedMethods.filter((method) => !this.plugins.taken.has(method)),
      url: '/*',
      exposeHeadRoute: false,
      config: { kernel: true },
      schema: HIDDEN,
      handler,
      ...errors,
    });
    try {
      // A plugin's wildcard route hands over what it cannot serve by way of `callNotFound()`.
      scope.setNotFoundHandler(handler);
    } catch (error) {
      if (!messageOf(error).includes('already set')) throw error;
    }
  }

  /** Whether a host app's request may be the kernel's. Hosts, schemes and conditions are looked at later. */
  mayServe(method: string, url: string, { headers }: IncomingMessage): boolean {
    const path = pathOf(url);
    if (!path.startsWith('/') || decodePath(path) === undefined) return false;
    if (findAsset(this.#assets, method, url)) return true;
    const preflighted = headers['access-control-request-method'];
    const methods =
      method === 'OPTIONS' && this.plugins.taken.has(method) && preflighted ? [method, preflighted] : [method];
    const hasWildcard = (method === 'GET' || method === 'HEAD') && this.plugins.taken.has(method);
    if (hasWildcard && this.plugins.comesFirst({ method, headers } as IncomingMessage, path, false)) return true;
    return methods.some((each) => isServed(this.#router.match({ method: each, path })) || this.plugins.has(each, path));
  }

  /** Serves a host app's request, or calls `pass` with its body unread. */
  serveGuest(request: IncomingMessage, response: ServerResponse, pass: () => void): void {
    const release = this.work.begin();
    if (response.destroyed) release();
    response.once('close', release);
    this.#routesEarly = true;
    this.#guests.set(request, {
      originalUrl: (request as { originalUrl?: unknown }).originalUrl,
      pass: () => {
        this.#guests.delete(request);
        release();
        pass();
      },
    });
    this.app.routing(request, response);
  }

  /** Routes ahead of plugins' hooks: they then see `params`, and never see a request that is the host app's. */
  #admit(request: FastifyRequest, reply: FastifyReply): boolean {
    const guest = this.#guests.get(request.raw);
    if (guest !== undefined) Object.assign(request.raw, { originalUrl: guest.originalUrl });
    const exchange = exchangeOf(request);
    const direction = arrive(request.raw);
    if (direction !== undefined) {
      recordMatch(request, direction.match);
      exchange.entered = direction.address !== undefined && !request.is404;
      if (exchange.entered) return true;
    }
    const { url, config } = request.routeOptions;
    exchange.passed = url;
    if (direction !== undefined || (!request.is404 && (config as { kernel?: boolean }).kernel !== true)) return true;
    if (guest && findAsset(this.#assets, request.raw.method, request.raw.url!)) return true;
    const pass = guest?.pass;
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

  /** `route` is the one whose Fastify route calls this, and none for the fallback. */
  #serve(request: FastifyRequest, reply: FastifyReply, route: Route | undefined): void {
    const exchange = exchangeOf(request);
    exchange.inApp = true;
    // A request comes here a second time if its controller or one of its hooks calls `callNotFound()`.
    if (exchange.owned || (exchange.entered && route === undefined)) recordMatch(request, { kind: 'not-found' });
    else if (exchange.match === undefined) recordMatch(request, matchRequest(this.#router, request, this.#endpoints));
    const match = exchange.match!;
    if (match.kind === 'found' && match.route !== route && this.#real?.has(match.route)) {
      Object.assign(exchange, { entered: true, inApp: false });
      return void this.#real
        .enterLate(reply, match.route, exchange.passed)
        .catch((error) => this.#pipeline.raise(reply, error));
    }
    if (match.kind === 'found') return this.#pipeline.handle(reply, this.#endpoints.get(match.route)!.controller, true);
    const refusal = unrouted(match, this.#base, this.#fail);
    if (exchange.owned) return void refusal(request as never, reply);
    const pass = exchange.entered ? undefined : this.#guests.get(request.raw)?.pass;
    if (pass !== undefined && !isServed(match)) this.#handBack(reply, pass);
    else this.#pipeline.handle(reply, refusal, false);
  }
}
