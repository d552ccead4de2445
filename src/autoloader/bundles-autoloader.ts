import type { ActionReport } from './actions/watcher.js';
import { BundlebootError } from '../support/errors/bundleboot-error.js';
import { path } from '../support/files/builtins.js';
import { statOf } from '../support/files/stamp.js';
import type { Parameters } from './config/parameters.js';
import type { Plan, PlannedBundle } from './plan/plan.js';
import type { Snapshot } from './plan/snapshot.js';
import { chooseEnvironment } from './project/environment.js';
import { toAbsolutePath } from './project/locate.js';
import type { Settings } from './project/settings.js';
import type { AppRouter } from './routing/app-router.js';
import type { Route } from './routing/route.js';
import { unloadedWarnings } from './routing/unloaded.js';
import { currentHostScope, Host } from './app-host.js';
import { environmentFor, type Build } from './build.js';
import { readGivenBundles } from './load/given-bundles.js';
import { once } from '../support/once.js';
import { stoppable } from '../support/stoppable.js';
import { chooseSupply, type Supply } from './supply.js';

type SettingOptions = { [Name in keyof Omit<Settings, 'catalog'>]?: Settings[Name] | undefined };

/** Overrides the settings in `package.json`. */
export interface AutoloaderOptions extends SettingOptions {
  /** Gets each warning once. By default they go to `process.emitWarning()`. */
  onWarning?: (message: string) => void;
  /** Hears of each action that this autoloader has called, as it ends. */
  onAction?: (action: ActionReport) => void;
  /** What `bundleboot build` wrote. It scans and publishes nothing, so only the settings for actions apply. */
  build?: Build;
  /** With `false`, a bundle that is a class is returned as that class, as Nest wants its modules. */
  instantiate?: boolean;
  /** Imports the app's and the bundles' modules. Under Vitest pass `(url) => import(url)`, so that none loads twice. */
  importModule?: (url: string) => Promise<unknown>;
}

/**
 * Finds the installed bundles, publishes their files and runs their actions. The methods work in any order, and
 * repeating one repeats no work. `Bundle` is the type that the host expects its bundles to have; it is not checked.
 */
export class BundlesAutoloader<Bundle = unknown> {
  readonly #host: Host;

  /**
   * Does no I/O.
   * @param kernelDir The folder that holds `config/`, as a path or a file URL.
   * @param environment By default `APP_ENV`, then the build's or `NODE_ENV`, then `dev`.
   * @param bundles Instances that the app made itself. They come first.
   */
  constructor(
    kernelDir: string | URL,
    environment?: string,
    bundles: readonly NoInfer<Bundle>[] = [],
    options: AutoloaderOptions = {},
  ) {
    const { onWarning, onAction, build, instantiate = true, importModule, ...overrides } = options;
    const dir = toAbsolutePath(kernelDir);
    const name = chooseEnvironment(environment ?? environmentFor(build));
    const scope = currentHostScope();
    const open = build === undefined && scope !== undefined ? scope.openSupply : chooseSupply(build);
    const listeners = [onAction, scope?.onAction].filter((each) => each !== undefined);
    const given = readGivenBundles(bundles, !instantiate);
    const openSupply = (): Supply => open(dir, name, overrides, importModule);
    this.#host = new Host(name, openSupply, given, onWarning, listeners, instantiate);
    if (scope !== undefined) scope.host ??= this.#host;
  }

  /** Publishes files, runs the pre-boot actions, and returns the bundles in order. */
  getBundles(): Promise<Bundle[]> {
    return stoppable(() => this.#host.getBundles()) as Promise<Bundle[]>;
  }

  /** The absolute paths of the published config files, in load order. Where nothing could be published, the originals. */
  async getConfigFiles(): Promise<string[]> {
    const { sources } = (await this.#host.getFiles()).plan;
    return sources.config.map(({ copy, original }) => {
      const published = path.resolve(this.#host.projectDir, copy);
      return statOf(published) ? published : path.resolve(this.#host.projectDir, original);
    });
  }

  /** The bundles' config and then the app's, merged, with parameters, environment values and `!import` filled in. */
  async getConfig(): Promise<Record<string, unknown>> {
    const files = await this.#host.getFiles();
    for (const warning of files.config.unloadedPackages ?? []) this.#host.warn(warning);
    const parameters = this.#parametersOf(files);
    if (files.config.referring === undefined)
      return parameters.resolve(files.config.values, []) as Record<string, unknown>;
    const { importConfig } = await import('./config/config-references.js');
    const importModule = this.#host.importModule.bind(this.#host);
    return (await importConfig(files.config, parameters, importModule)) as Record<string, unknown>;
  }

  /** The routes, in the order in which to match them. */
  async getRoutes(): Promise<Route[]> {
    return [...(await this.#routes())];
  }

  /** Matches requests to the routes, generates their URLs and loads their controllers, with no kernel. */
  getRouter(): Promise<AppRouter> {
    return this.#router();
  }

  /**
   * The absolute path of `@BlogBundle/Resources/views/post.html`: the app's override, else that of the latest bundle that
   * overrides BlogBundle, else its own. `@!BlogBundle/…` skips the overrides. With `all` it gives every match.
   */
  locateResource(name: string, options?: { all?: false }): Promise<string>;
  locateResource(name: string, options: { all: true }): Promise<string[]>;
  locateResource(name: string, options?: { all?: boolean }): Promise<string | string[]>;
  async locateResource(name: string, options?: { all?: boolean }): Promise<string | string[]> {
    return (await this.#resources()).locate(name, options);
  }

  /** Runs the migrations, and then the post-boot actions. They get `container`, which is whatever the host uses. */
  postBoot(container?: unknown): Promise<void> {
    return stoppable(() => this.#host.postBoot(container));
  }

  /** A release step: runs all pending actions, whatever the `actions` setting says. */
  runActions(container?: unknown): Promise<void> {
    return stoppable(() => this.#host.runActions(container));
  }

  /** What a boot would load, and why. Changes nothing and runs no bundle code. */
  getPlan(): Promise<Plan> {
    return this.#host.getPlan();
  }

  /** The plan's entry for a value that `getBundles()` returned. */
  describe(bundle: Bundle): PlannedBundle {
    const entry = this.#host.describe(bundle);
    if (entry !== undefined) return entry;
    throw new BundlebootError('INVALID_ARGUMENT', 'describe() was given something that getBundles() did not return.', {
      fix: 'Await getBundles() of this autoloader, and pass one of its items.',
    });
  }

  #parametersOf({ config, routing, plan }: Snapshot): Parameters {
    return this.#host.parametersOf({ config, routing, plan: { bundles: this.#host.listBundles(plan) } });
  }

  readonly #resources = once(async () => {
    const [{ Resources }, { plan }] = await Promise.all([import('./load/resources.js'), this.#host.getFiles()]);
    return new Resources(this.#host.project, plan, this.#host.listBundles(plan));
  });

  readonly #router = once(async () =>
    (await import('./create-router.js')).createRouter(this.#host, await this.#routes()),
  );

  readonly #routes = once(async () => {
    const { environment, projectDir } = this.#host;
    const files = await this.#host.getFiles();
    const { routing, fixedRoutes } = files;
    for (const warning of unloadedWarnings(routing)) this.#host.warn(warning);
    if (fixedRoutes !== undefined) return fixedRoutes;
    const parameters = this.#parametersOf(files);
    const loaders = await this.#host.getRouteLoaders();
    const { warn } = this.#host;
    const { buildRoutes } = await import('./routing/build-routes.js');
    return buildRoutes(routing, { environment, projectDir, loaders, warn, resolve: parameters.fill });
  });
}
