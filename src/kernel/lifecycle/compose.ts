import { Assets, type Host, type Resources } from '../../autoloader/host.js';
import { loadAppConfig, type AppConfig, type OnUnset } from '../config/app-config.js';
import type { Container } from '../container/container.js';
import { checkServices } from '../container/service-of.js';
import { EventDispatcher } from '../events/event-dispatcher.js';
import { registerListeners } from '../events/register-listeners.js';
import { BaseUrl } from '../http/base-url.js';
import { createFastify } from '../http/create-fastify.js';
import { HttpServer } from '../http/http-server.js';
import { Listener } from '../http/listener.js';
import type { Endpoints } from '../http/routing.js';
import { Signpost } from '../http/fastify-routes/signpost.js';
import { Router } from '../routes/router.js';
import { collectRoutes } from '../routes/collect-routes.js';
import { resolveEndpoints } from '../routes/endpoints.js';
import { buildContainer } from './build-container.js';
import type { AppHooks, LoadedBundle } from './bundles.js';

/** What a kernel has once its container is compiled. */
export interface Parts {
  host: Host;
  config: AppConfig;
  container: Container;
  router: Router;
  events: EventDispatcher;
  base: BaseUrl;
  http: HttpServer;
  listener: Listener;
}

/** What a kernel has once its bundles are registered. */
export interface Registered {
  host: Host;
  bundles: LoadedBundle[];
  resources: Resources;
}

/** The first half of a boot: config and the container. */
export async function compose(
  kernel: AppHooks,
  { host, bundles, resources }: Registered,
  onUnset?: OnUnset,
): Promise<Parts> {
  const config = await loadAppConfig(kernel, host, bundles, onUnset);
  const signpost = new Signpost();
  const app = await createFastify(config.settings, kernel.debug, signpost);
  const base = new BaseUrl(config.settings.base_url);
  const assets = new Assets(resources, (await host.getFiles()).assetHashes);
  const [router, events] = [new Router(base, assets), new EventDispatcher()];
  const served = config.settings.assets ? assets : undefined;
  const http = new HttpServer({ app, router, base, events, signpost, assets: served, debug: kernel.debug });
  const services = { router, event_dispatcher: events, logger: app.log, fastify: app };
  const container = await buildContainer(kernel, host, config, services);
  return { host, config, container, router, events, base, http, listener: new Listener(http) };
}

/** Joins routes and listeners to the container. After this every module and file is loaded, and no bundle has booted. */
export async function connect(
  kernel: AppHooks,
  { host, config, container, router, events }: Parts,
): Promise<Endpoints> {
  const bundles = [...config.sections.keys()];
  const { parameters } = config;
  for (const [{ about }, section] of config.sections) {
    if (config.merged.referring?.includes(about.configKey)) checkServices(section, container);
  }
  router.setRoutes(await collectRoutes(kernel, host, bundles, parameters));
  const endpoints = await resolveEndpoints(router.routes, { host, container, bundles, parameters });
  registerListeners(container, events);
  return endpoints;
}
