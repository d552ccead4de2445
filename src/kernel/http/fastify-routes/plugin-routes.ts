import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, RouteOptions } from 'fastify';
import { isServedAt, mayHaveFile, type StaticOptions } from './static-folder.js';

type Lookup = { params: Record<string, string | undefined> } | null;

/** The routes that plugins have given to Fastify. They come before the kernel's. */
export class PluginRoutes {
  readonly folders: StaticOptions[] = [];
  /** Methods for which a plugin has a wildcard route at the root. */
  readonly taken = new Set<string>();
  readonly #app: FastifyInstance;
  readonly #routes: RouteOptions[] = [];
  /** Each set of constraints that a route has, by its JSON. */
  readonly #constraints = new Map<string, object>();
  /** As `taken`, but also where the wildcard has constraints. */
  readonly #atRoot = new Set<string>();
  #isClosed = false;

  constructor(app: FastifyInstance) {
    this.#app = app;
    app.addHook('onRoute', (route) => {
      if (this.#isClosed) return;
      this.#routes.push(route);
      if (route.url === '*' || route.url === '/*') for (const method of [route.method].flat()) this.#atRoot.add(method);
      this.#constraints.set(JSON.stringify(route.constraints ?? {}), route.constraints ?? {});
    });
  }

  /** What is added from here on is the kernel's. */
  close(): void {
    this.#isClosed = true;
    for (const method of this.#app.supportedMethods) {
      if (['*', '/*'].some((url) => this.#app.hasRoute({ method, url }))) this.taken.add(method);
    }
  }

  get(method: string, url: string | undefined): RouteOptions | undefined {
    return this.#routes.find((route) => route.url === url && [route.method].flat().includes(method));
  }

  /** Whether one has this path. A wildcard at the root takes every path, and so says nothing about this one. */
  has(method: string, path: string): boolean {
    const found = this.#app.findRoute({ method, url: path }) as Lookup;
    return found !== null && !isAtRoot(found.params['*'], path);
  }

  /** Whether one must see the request first. A wildcard may still hand it on. */
  comesFirst({ method = '', headers }: IncomingMessage, path: string, passesWildcards: boolean): boolean {
    for (const wanted of this.#constraints.values()) {
      const constraints = { ...wanted, host: headers.host, version: headers['accept-version'] };
      const found = this.#app.findRoute({ method, url: path, constraints: constraints as never }) as Lookup;
      if (found === null) continue;
      const rest = found.params['*'];
      if (rest === undefined) return true;
      // The kernel's fallback is such a wildcard too.
      if (passesWildcards || (isAtRoot(rest, path) && !this.#atRoot.has(method))) continue;
      const whole = decodeURIComponent(path);
      const start = whole.slice(0, whole.length - rest.length);
      const folders =
        method === 'GET' || method === 'HEAD' ? this.folders.filter((each) => isServedAt(each, start)) : [];
      if (folders.length === 0 || folders.some((folder) => mayHaveFile(folder, rest))) return true;
    }
    return false;
  }
}

function isAtRoot(rest: string | undefined, path: string): boolean {
  return rest !== undefined && rest.length >= decodeURIComponent(path).length - 1;
}
