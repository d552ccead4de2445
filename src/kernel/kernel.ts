import type { FastifyPluginAsync } from 'fastify';
import { chooseSupply, environmentFor, isDebugEnvironment, loadDotenv, type OpenSupply } from '../autoloader/host.js';
import { BundlesAutoloader, type Build } from '../index.js';
import { BundlebootError } from '../support/errors/bundleboot-error.js';
import { stoppable } from '../support/stoppable.js';
import type { ConfigLoader } from './config/config-loader.js';
import { onStopSignal } from './console/signals.js';
import type { ContainerBuilder } from './container/container-builder.js';
import type { Container } from './container/container.js';
import { SERVICE_ID } from './container/service-id.js';
import type { ListenOptions } from './http/listener.js';
import { mountInFastify, refuseUncalled, serveInExpress, type Middleware } from './http/mount.js';
import { keepCompiledCode } from './lifecycle/compile-cache.js';
import { locateApp } from './lifecycle/locate-app.js';
import { exitSoon, explainIfStuck, reportError } from './lifecycle/process.js';
import type { Parts } from './lifecycle/compose.js';
import { Runtime, TAKE_OVER, type TakeOver } from './lifecycle/runtime.js';
import type { Router } from './routes/router.js';
import type { RouteConfigurator } from './routes/route-configurator.js';
import { writeOrDrop } from './write-or-drop.js';

/** How a kernel is set up. */
export interface KernelOptions {
  /** The folder that holds `config/`. By default the project's `kernelDir` setting. */
  dir?: string | URL;
  /** By default `APP_ENV`, then `NODE_ENV`, then `dev`. */
  environment?: string;
  /** Whether error pages show messages and stacks. By default in `dev` and `test` only. */
  debug?: boolean;
  /** What `bundleboot build` wrote. With it the kernel scans nothing, and runs in the build's environment. */
  build?: Build;
  /** Imports bundles, controllers and services. Under Vitest pass `(url) => import(url)`, so that none loads twice. */
  importModule?: (url: string) => Promise<unknown>;
}

/** @internal The key of the method through which a test boots a kernel of any copy of Bundleboot in its own way. */
export const REDIRECT: unique symbol = Symbol.for('bundleboot.redirect');

const RETRY_MS = 1000;

/** Turns bundles, their config and their routes into an app that serves HTTP and runs commands. */
export class Kernel {
  /** @internal */
  static readonly [SERVICE_ID] = 'kernel';
  #options: KernelOptions & { openSupply?: OpenSupply };
  #runtime = new Runtime();
  #located: { projectDir: string; kernelDir: string } | undefined;
  #environment: string | undefined;
  #booting: Promise<Parts> | undefined;
  #retryAt = Infinity;
  #isReleaseStep = false;
  #stopping: Promise<void> | undefined;
  #forgetSignals: (() => void) | undefined;

  /** Reads nothing, so that `run()` can report every error. */
  constructor(options: KernelOptions = {}) {
    this.#options = { ...options };
    const takeOver = (globalThis as Record<symbol, TakeOver | undefined>)[TAKE_OVER];
    if (takeOver === undefined) return;
    takeOver((...how) => this.#runtime.assemble(this, ...how));
    this.#booting = new Promise(() => {});
  }

  /** The folder that holds `config/`, as an absolute path. */
  get dir(): string {
    return this.#locate().kernelDir;
  }

  /** Reading it loads `.env`, which may name it. */
  get environment(): string {
    const { environment, build } = this.#options;
    return (this.#environment ??= loadDotenv(this.#locate().projectDir, environment ?? environmentFor(build)));
  }

  get debug(): boolean {
    return this.#options.debug ?? isDebugEnvironment(this.environment);
  }

  /** There from the bundles' `boot()` on. */
  get container(): Container {
    return this.#parts('container').container;
  }

  /** There from the bundles' `boot()` on. */
  get router(): Router {
    return this.#parts('router').router;
  }

  getEnvironment(): string {
    return this.environment;
  }

  /** As the autoloader's `locateResource()`, but synchronous. There once `registerBundles()` has returned. */
  locateResource(name: string, options?: { all?: false }): string;
  locateResource(name: string, options: { all: true }): string[];
  locateResource(name: string, options?: { all?: boolean }): string | string[];
  locateResource(name: string, options?: { all?: boolean }): string | string[] {
    return (this.#runtime.resources ?? notBooted('locateResource()')).locate(name, options);
  }

  /** The bundles, in order. An autoloader that is made here also brings its config, routes and actions. */
  registerBundles(): Iterable<unknown> | Promise<Iterable<unknown>> {
    return new BundlesAutoloader(this.dir, this.environment).getBundles();
  }

  /** Chooses the app's own config files: by default `config/config.yml` and `config/config_<env>.yml`. */
  registerContainerConfiguration(loader: ConfigLoader): unknown {
    return loader.loadDefaults();
  }

  /** Defines the app's services and parameters, and loads more config. */
  configureContainer?(container: ContainerBuilder, loader: ConfigLoader): unknown;

  /** Adds the app's routes, ahead of those in YAML. */
  configureRoutes?(routes: RouteConfigurator): unknown;

  /** Sets the parameter `kernel.cache_dir`, which is for the app and its bundles to use. */
  getCacheDir?(): string | URL | Promise<string | URL>;

  /** Sets the parameter `kernel.logs_dir`. */
  getLogDir?(): string | URL | Promise<string | URL>;

  /** Boots once, however often it is called. A call a second or more after a failure tries again. */
  async boot(): Promise<void> {
    if (this.#stopping !== undefined) {
      throw new BundlebootError('NOT_BOOTED', 'The kernel has been shut down.', { fix: 'Make a new kernel.' });
    }
    await (this.#currentBoot() ?? this.#startBoot());
  }

  /** Serves HTTP until SIGTERM, SIGINT or `shutdown()`. Resolves with the URL. */
  listen(options: ListenOptions = {}): Promise<string> {
    const stop = (): void =>
      void stoppable(() => this.shutdown())
        .catch(reportError)
        .finally(exitSoon);
    return stoppable(async () => {
      const url = await (await this.#ready()).listener.listen(options);
      this.#forgetSignals ??= onStopSignal(stop);
      return url;
    });
  }

  /** Answers a request without a port. */
  async handle(request: Request): Promise<Response> {
    const { handleRequest } = await import('./http/fetch/handle-request.js');
    return handleRequest((await this.#ready()).http.app.server, request);
  }

  /** For Hono and other hosts of `Request`s. Gives `undefined`, with the body unread, if no route takes it. */
  async tryHandle(request: Request, options: { prefix?: string } = {}): Promise<Response | undefined> {
    const { tryHandleRequest } = await import('./http/fetch/handle-request.js');
    return tryHandleRequest(() => this.#ready(), request, options.prefix);
  }

  /** For Express: `app.use('/prefix', kernel.middleware())`. What the kernel does not match is passed on. */
  middleware(...none: []): Middleware {
    refuseUncalled(none, 'app.use(kernel.middleware())');
    const ready = (): Promise<Parts> => this.#currentBoot() ?? this.#ready();
    return (request, response, next) => {
      ready()
        .then((parts) => serveInExpress(parts, request, response, next))
        .catch(next);
    };
  }

  /** For Fastify: `app.register(kernel.plugin(), { prefix })`. The kernel boots and shuts down with that app. */
  plugin(...none: []): FastifyPluginAsync {
    refuseUncalled(none, 'app.register(kernel.plugin())');
    return async (host) => {
      mountInFastify(await this.#ready(), host);
      host.addHook('onClose', () => this.shutdown());
    };
  }

  /** Finishes the requests in flight, then shuts the bundles down in reverse order. */
  shutdown(): Promise<void> {
    this.#forgetSignals?.();
    if (this.#booting === undefined) return Promise.resolve();
    return (this.#stopping ??= this.#booting.then(
      () => this.#runtime.shutdown(),
      // A boot that failed has cleaned up after itself.
      () => {},
    ));
  }

  /** Serves HTTP if there are no arguments, and otherwise runs a command. It reports its errors and sets the exit status. */
  async run(args?: readonly string[]): Promise<void> {
    const argv = args ?? process.argv.slice(2);
    this.#isReleaseStep = argv.length === 1 && argv[0] === 'actions:run';
    try {
      if (argv.length === 0)
        return writeOrDrop(process.stdout, `Listening on ${await this.listen()} (${this.environment})\n`);
      const status = await stoppable(async () => {
        const { runConsole } = await import('./console/run-console.js');
        return runConsole(await this.#ready(), argv);
      });
      if (status !== 0) process.exitCode = status;
    } catch (error) {
      reportError(error);
    }
    await stoppable(() => this.shutdown()).catch(reportError);
    // A cluster's channel or an open pool would keep a failed app alive, and its supervisor would never restart it.
    if (args === undefined && process.exitCode) exitSoon();
  }

  /** @internal A subclass need not pass its options on, so these replace what it chose. */
  [REDIRECT](options: KernelOptions, openSupply: OpenSupply): void {
    this.#options = { ...this.#options, ...options, build: undefined, openSupply };
    this.#located = this.#environment = undefined;
  }

  #locate(): { projectDir: string; kernelDir: string } {
    return (this.#located ??= locateApp(this.#options.dir, this.#options.build));
  }

  /** The boot that is under way or done, unless it failed long enough ago to make room for the next. */
  #currentBoot(): Promise<Parts> | undefined {
    return this.#retryAt !== Infinity && performance.now() >= this.#retryAt ? undefined : this.#booting;
  }

  #startBoot(): Promise<Parts> {
    this.#runtime = new Runtime();
    this.#retryAt = Infinity;
    const { build, importModule, openSupply } = this.#options;
    this.#runtime.logsActions = openSupply === undefined;
    const boot = (): Promise<Parts> => {
      if (build === undefined) keepCompiledCode(this.#locate().projectDir, this.environment);
      return this.#runtime.boot(this, openSupply ?? chooseSupply(build, importModule), this.#isReleaseStep);
    };
    this.#booting = explainIfStuck(stoppable(boot));
    this.#booting.catch(() => (this.#retryAt = performance.now() + RETRY_MS));
    return this.#booting;
  }

  async #ready(): Promise<Parts> {
    await this.boot();
    return this.#parts('boot');
  }

  #parts(member: string): Parts {
    return this.#runtime.parts ?? notBooted(member);
  }
}

function notBooted(member: string): never {
  throw new BundlebootError('NOT_BOOTED', `The kernel's ${member} is not there yet.`, {
    fix: "Await kernel.boot() first, or use it from a bundle's boot() on.",
  });
}
