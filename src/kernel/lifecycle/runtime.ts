import type { FastifyPluginCallback } from 'fastify';
import type { Host } from '../../autoloader/host.js';
import { BundlebootError } from '../../errors/bundleboot-error.js';
import { messageOf } from '../../errors/thrown.js';
import { loadAppConfig } from '../config/app-config.js';
import type { Container } from '../container/container.js';
import { EventDispatcher } from '../events/event-dispatcher.js';
import { registerListeners } from '../events/register-listeners.js';
import { BaseUrl } from '../http/base-url.js';
import { createFastify } from '../http/create-fastify.js';
import { HttpServer } from '../http/http-server.js';
import { Listener } from '../http/listener.js';
import { registerPlugin } from '../http/register-plugin.js';
import { Router } from '../router/router.js';
import { collectRoutes } from '../routes/collect-routes.js';
import { resolveEndpoints } from '../routes/endpoints.js';
import { buildContainer } from './build-container.js';
import { attempt, registerBundles, type AppHooks, type LoadedBundle } from './bundles.js';
import { announceChanges } from './package-event.js';

/** What a kernel has once its container is compiled. */
export interface Parts {
  host: Host;
  container: Container;
  router: Router;
  events: EventDispatcher;
  base: BaseUrl;
  http: HttpServer;
  listener: Listener;
}

/** One life of a kernel, from its boot to its shutdown. */
export class Runtime {
  parts: Parts | undefined;
  readonly #booted: LoadedBundle[] = [];
  readonly #failures: BundlebootError[] = [];

  async boot(kernel: AppHooks): Promise<Parts> {
    const { host, bundles } = await registerBundles(kernel);
    const config = await loadAppConfig(kernel, host, bundles);
    const app = await createFastify(config.settings, kernel.debug);
    const base = new BaseUrl(config.settings.base_url);
    const [router, events] = [new Router(base), new EventDispatcher()];
    const http = new HttpServer({ app, router, base, events, debug: kernel.debug });
    const services = { router, event_dispatcher: events, logger: app.log, fastify: app };
    const container = await buildContainer(kernel, host, config, services);
    const parts = (this.parts = { host, container, router, events, base, http, listener: new Listener(http) });
    try {
      router.setRoutes(await collectRoutes(kernel, host, bundles, config.parameters));
      const endpoints = await resolveEndpoints(router.routes, {
        host,
        container,
        bundles,
        parameters: config.parameters,
      });
      registerListeners(container, events);
      for (const [bundle, section] of config.sections) {
        if (typeof bundle.value === 'function' || bundle.value.boot !== undefined) await start(bundle, section, parts);
        this.#booted.push(bundle);
      }
      await attempt('Starting Fastify', {}, () => {
        http.addRoutes(
          endpoints,
          bundles.some(({ value }) => typeof value === 'function'),
        );
        this.#orderShutdown(parts, config.settings.shutdown_timeout);
        return app.ready();
      });
      await host.postBoot(container);
      await announceChanges(host, events);
      return parts;
    } catch (error) {
      await this.#stopBundles();
      await this.shutdown().catch((failure) => host.warn(messageOf(failure)));
      throw error;
    }
  }

  /** One failure keeps no other bundle from shutting down. The first is thrown at the end, and the others warn. */
  async shutdown(): Promise<void> {
    if (this.parts === undefined) return;
    await this.#guard('Closing a Fastify plugin', undefined, () => this.parts!.http.app.close());
    await this.#stopBundles();
    const [first, ...others] = this.#failures.splice(0);
    for (const { message } of others) this.parts.host.warn(message);
    if (first !== undefined) throw first;
  }

  /** Fastify runs the last `onClose` hook first, so bundles stop after the requests and before the plugins that they use. */
  #orderShutdown({ host, http, listener }: Parts, seconds: number): void {
    let drained = Promise.resolve(true);
    http.app.addHook('preClose', (done) => {
      drained = listener.drain(seconds);
      done();
    });
    http.app.addHook('onClose', async () => {
      if (!(await drained)) host.warn(`Requests were cut off after kernel.shutdown_timeout, ${seconds} seconds.`);
      await this.#stopBundles();
    });
  }

  async #stopBundles(): Promise<void> {
    for (const { value, about, own } of this.#booted.splice(0).reverse()) {
      if (value.shutdown === undefined) continue;
      await this.#guard(`${about.name}'s shutdown()`, own ? undefined : about.package, () => value.shutdown!());
    }
  }

  async #guard(what: string, packageName: string | undefined, run: () => unknown): Promise<void> {
    try {
      await run();
    } catch (cause) {
      const details = { package: packageName, cause, fix: 'Check what it left open, and correct the cause.' };
      this.#failures.push(new BundlebootError('SHUTDOWN_FAILED', `${what} failed: ${messageOf(cause)}`, details));
    }
  }
}

async function start({ value, about, own }: LoadedBundle, section: unknown, { http, container }: Parts): Promise<void> {
  const place = own ? {} : { package: about.package };
  if (typeof value === 'function') {
    const plugin = value as FastifyPluginCallback;
    await attempt(`The Fastify plugin ${about.name}`, place, () => registerPlugin(http.app, plugin, section));
  }
  await attempt(`${about.name}'s boot()`, place, () => value.boot?.(container));
}
