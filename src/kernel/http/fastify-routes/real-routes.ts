import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyReply, RouteOptions } from 'fastify';
import { HOOKS, pathOf } from '../../../autoloader/host.js';
import type { Route } from '../../../index.js';
import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { messageOf } from '../../../support/errors/thrown.js';
import type { Router } from '../../routes/router.js';
import { requestMaker, watchContexts, type RouteContext } from '../fastify-internals.js';
import { enterLate, type FinalOptions } from './late-entry.js';
import type { PluginRoutes } from './plugin-routes.js';
import { matchRequest, type Endpoint, type Endpoints } from '../routing.js';
import type { Direction } from './signpost.js';
import { socketOptions, type SocketParts } from './socket-route.js';

/** One of Fastify's routes. A route of the kernel has a second one for HEAD, which plugins expect to stand alone. */
interface Registration {
  address: string;
  declared: FinalOptions | undefined;
  options: FinalOptions;
  context?: RouteContext;
}

interface Parts {
  app: FastifyInstance;
  router: Router;
  endpoints: Endpoints;
  plugins: PluginRoutes;
}

/** No URL decodes to a lone surrogate, so no client can ask for an address. */
const ADDRESS = '/\uDC00';
const PENDING = Symbol('bundleboot.pending');

/** What no hook and no body has a say in. A condition that reads more has to wait for them. */
const NEEDS_HOOKS =
  /\b(?:service|container)\b|\brequest\b(?!\.(?:headers|query|method|url|host|hostname|port|protocol|ips?)\b)/;

const SCHEMA_FAULT = /^Failed building the (\w+) schema for (.*?), due to error (.*)/s;

const isSocket = ({ fastify }: Route): boolean => Boolean(fastify?.websocket || fastify?.wsHandler);

function fastifyUrl({ path }: Route): string {
  return path.replaceAll(':', '::').replace(/\{!?([\w\u0080-\uffff]+)\}/g, ':$1');
}

/**
 * Gives the kernel's routes to Fastify. Plugins see each with its URL, but Fastify's router gets it under an address of
 * its own: that router knows no order, no requirements and no conditions, so the kernel's matcher chooses.
 */
export class RealRoutes {
  readonly #parts: Parts;
  readonly #scope: FastifyInstance;
  readonly #routes = new Map<Route, Map<string, Registration>>();
  readonly #makeRequest: ReturnType<typeof requestMaker>;
  readonly #waiting: Set<Route>;
  /** The endpoints, with the conditions that have to wait taken to hold. */
  readonly #early: Endpoints;
  #fallback: object | undefined;

  constructor(scope: FastifyInstance, parts: Parts) {
    const { app, router, endpoints } = parts;
    this.#parts = parts;
    this.#scope = scope;
    this.#makeRequest = requestMaker(app);
    this.#waiting = new Set(router.routes.filter(({ condition }) => NEEDS_HOOKS.test(condition)));
    this.#early = new Map<Route, Endpoint>([...endpoints].filter(([route]) => !this.#waiting.has(route)));
    // The last of these hooks, since the plugins are registered.
    scope.addHook('onRoute', (options) => {
      if (options.url === '/*' && !(PENDING in options)) this.#fallback = options;
      (options as { [PENDING]?: (seen: unknown) => void })[PENDING]?.(options);
    });
    watchContexts(app, (context) => {
      const { _route: name, method = [] } = context.config;
      const route = name === undefined ? undefined : router.get(name);
      const registration = route && this.#routes.get(route)?.get([method].flat()[0]!);
      if (registration !== undefined) registration.context ??= context;
    });
  }

  has(route: Route): boolean {
    return this.#routes.has(route);
  }

  add(
    route: Route,
    given: FinalOptions | undefined,
    base: Pick<RouteOptions, 'handler' | 'errorHandler'>,
    socket: SocketParts,
  ): void {
    if (isSocket(route) && !this.#scope.hasDecorator('websocketServer')) {
      const fix = 'Install @fastify/websocket, and list it in autoload.json.';
      throw new BundlebootError(
        'INVALID_ROUTE',
        `The route "${route.name}" is a WebSocket, but no plugin serves those.`,
        { ...route.source, fix },
      );
    }
    const declared = isSocket(route) ? (socketOptions(given!, socket) as FinalOptions) : given;
    const { supportedMethods } = this.#scope;
    const any = declared?.websocket ? ['GET'] : supportedMethods;
    const methods = route.methods.length === 0 ? any : supportedMethods.filter((each) => route.methods.includes(each));
    const groups = [methods.filter((method) => method !== 'HEAD')];
    if (methods.includes('GET') || methods.includes('HEAD')) groups.push(['HEAD']);
    const address = ADDRESS + this.#routes.size.toString(36);
    const registrations = new Map<string, Registration>();
    this.#routes.set(route, registrations);
    try {
      for (const group of groups.filter(({ length }) => length > 0)) {
        const options = this.#register(route, group, address, { ...base, ...declared });
        const registration = { address, declared, options };
        for (const method of group) registrations.set(method, registration);
      }
    } catch (cause) {
      const fix = /^Body validation/.test(messageOf(cause))
        ? 'Give the route only "methods" that have a body, such as POST.'
        : 'Correct its "fastify" options.';
      const problem = `Fastify refuses the route "${route.name}": ${messageOf(cause)}`;
      throw new BundlebootError('INVALID_ROUTE', problem, { ...route.source, fix, cause });
    }
  }

  /** Fastify names a schema's route by methods and URL alone. Gives an error with its place, if just one route fits. */
  schemaFault(cause: unknown): BundlebootError | undefined {
    const { format } = process.getBuiltinModule('node:util');
    const [, kind, where, reason] = SCHEMA_FAULT.exec(messageOf(cause)) ?? [];
    const fits = ({ options: { schema, method, url } }: Registration): boolean =>
      schema !== undefined && format('%s: %s', method, url) === where;
    const [route, other] = [...this.#routes].filter(([, each]) => [...each.values()].some(fits)).map(([each]) => each);
    if (route === undefined || other !== undefined) return undefined;
    const problem = `Fastify refuses the ${kind} schema of the route "${route.name}": ${reason}`;
    return new BundlebootError('INVALID_ROUTE', problem, { ...route.source, fix: 'Correct "fastify.schema".', cause });
  }

  /** Chooses a route before any hook has run, if that can be done and no plugin's route comes first. */
  direct(raw: IncomingMessage): Direction | undefined {
    const { router, plugins } = this.#parts;
    const [method, url] = [raw.method!, raw.url!];
    const path = pathOf(url);
    try {
      const match = router.matcher.needsContext
        ? matchRequest(router, this.#makeRequest(raw, queryOf(url)), this.#early)
        : router.matcher.match({ method, path });
      if (match.kind !== 'found' || this.#waiting.has(match.route)) return undefined;
      const { route } = match;
      if (plugins.comesFirst(raw, path, isSocket(route) && raw.headers.upgrade !== undefined)) return undefined;
      return { match, address: this.#routes.get(route)?.get(method)?.address };
    } catch {
      // A condition has failed. It will again within the request, where that gives an error page.
      return undefined;
    }
  }

  /** `passed` is the URL of the Fastify route that the request has been through. */
  async enterLate(reply: FastifyReply, route: Route, passed: string | undefined): Promise<void> {
    const { method } = reply.request;
    const registrations = this.#routes.get(route)!;
    // A route without "methods" also takes those that Fastify has never heard of.
    const { context, ...registration } = registrations.get(method) ?? [...registrations.values()][0]!;
    const before = this.#parts.plugins.get(method, passed) ?? (passed === '/*' ? this.#fallback : undefined);
    await enterLate(reply, { ...registration, context: context! }, before);
  }

  #register(route: Route, methods: string[], address: string, given: FinalOptions): FinalOptions {
    const url = fastifyUrl(route);
    // Plugins add to these in place.
    const options: FinalOptions = { ...given, config: { ...given.config, _route: route.name } as object };
    for (const name of HOOKS) if (name in given) options[name] = [...(given[name] as unknown[])];
    if (given.schema !== undefined) options.schema = { ...given.schema };
    let final: FinalOptions | undefined;
    this.#scope.route({
      ...(options as unknown as RouteOptions),
      method: methods.length === 1 ? methods[0]! : [...methods],
      url,
      exposeHeadRoute: false,
      [PENDING](seen: FinalOptions) {
        // A plugin may have copied the options for a route of its own.
        if (seen.routePath === url) final = Object.assign(seen, { url: address });
      },
    } as RouteOptions);
    // Plugins keep the options, and read the URL later.
    return Object.assign(final!, { url });
  }
}

function queryOf(url: string): unknown {
  const start = url.indexOf('?');
  return start === -1
    ? {}
    : process.getBuiltinModule('node:querystring').parse(url.slice(start + 1), '&', '=', { maxKeys: 0 });
}
