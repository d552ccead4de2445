import { emitWarning } from '../support/errors/emit-warning.js';
import { printable } from '../support/errors/printable.js';
import { secrets } from '../support/errors/secrets.js';
import { path } from '../support/files/builtins.js';
import type { Reader } from '../support/files/reader.js';
import type { Namespace } from '../support/modules/pick-export.js';
import { once } from '../support/once.js';
import type { PackageChange } from './actions/actions.js';
import type { ActionListener } from './actions/watcher.js';
import { appParameters, type ParameterFiles } from './app-parameters.js';
import { accept, boot, namesOf, type App, type Stages } from './boot.js';
import { nameAllMissing } from './config/env/missing-variables.js';
import type { Parameters } from './config/parameters.js';
import { describeGiven, nameOfBundle, seatBundles, type GivenBundle } from './load/given-bundles.js';
import { toPublicBundle, toPublicPlan } from './load/public-plan.js';
import { loadRouteLoaders } from './load/route-loaders.js';
import { configKeyOf, namesOfUnloaded } from './plan/bundle-names.js';
import type { Plan, PlannedBundle } from './plan/plan.js';
import type { BootPlan, Snapshot } from './plan/snapshot.js';
import type { Project } from './project/locate.js';
import type { OpenSupply, Supply } from './supply.js';

/** Where a kernel keeps an `AsyncLocalStorage` of its `HostScope`, so that an autoloader of any copy finds it. */
export const HOST_SCOPE = Symbol.for('bundleboot.host-scope');

/** What a kernel shares with an autoloader that is made in its `registerBundles()`. */
export interface HostScope {
  openSupply: OpenSupply;
  onAction: ActionListener;
  host: Host | undefined;
}

export function currentHostScope(): HostScope | undefined {
  return (globalThis as Record<symbol, { getStore(): HostScope | undefined } | undefined>)[HOST_SCOPE]?.getStore();
}

/** One boot, as whatever hosts the bundles sees it. Files and modules are reached no other way, so a build can stand in. */
export class Host {
  readonly environment: string;
  readonly warn: (message: string) => void;
  readonly #open: () => App;
  #opened: (App & Stages) | undefined;
  #hasRunActions = false;

  /** `openSupply` is called at the first use, since making an autoloader does no I/O. */
  constructor(
    environment: string,
    openSupply: () => Supply,
    given: GivenBundle[] = [],
    onWarning?: App['warn'],
    actionListeners: ActionListener[] = [],
    instantiate = true,
  ) {
    const warned = new Set<string>();
    this.environment = environment;
    this.warn = (message) => {
      if (warned.has(message)) return;
      warned.add(message);
      (onWarning ?? emitWarning)(printable(secrets.conceal(message)));
    };
    this.#open = () => ({ supply: openSupply(), given, instantiate, warn: this.warn, actionListeners });
  }

  get #boot(): App & Stages {
    if (this.#opened !== undefined) return this.#opened;
    const app = this.#open();
    return (this.#opened = { ...app, ...boot(app) });
  }

  get project(): Project {
    return this.#boot.supply.project;
  }

  /** Absolute. */
  get projectDir(): string {
    return this.project.dir;
  }

  /** Absolute. */
  get kernelDir(): string {
    return path.resolve(this.projectDir, this.project.kernelDir);
  }

  /** The loaders of the `routeLoaders` setting, by type. */
  readonly getRouteLoaders = once(() =>
    loadRouteLoaders(this.project.settings, (specifier) => this.importModule(specifier, '.')),
  );

  async getPlan(): Promise<Plan> {
    const { plan, warnings } = await this.#preview();
    return toPublicPlan(this.project, plan, this.#boot.given, [...warnings]);
  }

  readonly #preview = once(async () => {
    const plan = await this.#boot.supply.preview(namesOf(this.#boot));
    return { plan, warnings: accept(this.#boot, plan) };
  });

  async getBundles(): Promise<unknown[]> {
    const { actions, files } = await this.#boot.published();
    if (this.project.settings.actions) actions.refuseReentry();
    try {
      return [...(await this.#boot.loaded()).keys()];
    } catch (error) {
      // The ledger's variable is the first that a boot needs.
      throw nameAllMissing(error, () => this.parametersOf(files).missingVariables());
    }
  }

  /** The parameters of these files, with the process's environment. */
  parametersOf(files: ParameterFiles, debug?: boolean): Parameters {
    return appParameters(this.project, files, process.env, debug);
  }

  /** The plan's bundles and the given ones, in order. None is loaded for this. */
  listBundles(plan: BootPlan): PlannedBundle[] {
    const { given } = this.#boot;
    if (given.length === 0) return plan.bundles;
    return seatBundles(plan.bundles, given).map((seat) => toPublicBundle(this.project, seat));
  }

  /** The packages' files and the app's default ones, as any pre-boot actions have left them. */
  async getFiles(): Promise<Snapshot> {
    const published = await this.#boot.published();
    const { files } = this.#boot.prepared.value ?? published;
    for (const warning of [...files.config.warnings, ...files.routing.warnings]) this.warn(warning);
    return files;
  }

  async postBoot(container: unknown): Promise<void> {
    await this.#boot.published();
    if (this.project.settings.actions) await this.runActions(container, false);
  }

  /** Runs some packages' migrations ahead of `postBoot()`, whatever the `actions` setting says. */
  async migrate(packageNames: readonly string[], container: unknown): Promise<void> {
    await (await this.#boot.prepared()).actions.migrate(container, packageNames);
  }

  async runActions(container: unknown, isCommand = true): Promise<void> {
    if (this.#boot.supply.isTrial) return;
    (await this.#boot.published()).actions.refuseReentry();
    await this.#boot.finished(container, isCommand);
    this.#hasRunActions = true;
  }

  /** Hands each change that no kernel has heard of to `listener`, once. Call it after the post-boot actions. */
  async announceChanges(listener: (change: PackageChange) => Promise<void>): Promise<void> {
    if (this.#hasRunActions) await (await this.#boot.published()).actions.announce(listener);
  }

  describe(bundle: unknown): PlannedBundle | undefined {
    const seat = this.#opened?.loaded.value?.get(bundle);
    return seat && toPublicBundle(this.project, seat);
  }

  /** The plan's entry for a loaded bundle. For one that the plan does not have, an entry as the app's own. */
  describeAny(bundle: unknown): PlannedBundle & { given: boolean } {
    const entry = this.describe(bundle) ?? {
      ...describeGiven(this.project, nameOfBundle(bundle)),
      dir: this.projectDir,
    };
    return { ...entry, given: entry.declaredBy.length === 0 };
  }

  /** The config keys of all installed bundles, also those that are off or excluded. */
  async getKnownConfigKeys(): Promise<string[]> {
    const { plan } = await this.#boot.published();
    const moved = plan.sources.moved?.map(({ from }) => from) ?? [];
    return [...plan.bundles.map(({ configKey }) => configKey), ...moved, ...namesOfUnloaded(plan).map(configKeyOf)];
  }

  /** The module that exports an active bundle of a package. */
  async importBundleModule(bundleName: string): Promise<Namespace | undefined> {
    const bundle = (await this.#boot.published()).plan.bundles.find(({ name }) => name === bundleName);
    return bundle && this.#boot.supply.importFile(bundle.module, { package: bundle.package });
  }

  /** Imports a relative file or a package, as seen from the project path `root`. */
  async importModule(specifier: string, root: string): Promise<Namespace> {
    const builtin = specifier.startsWith('node:') ? process.getBuiltinModule(specifier) : undefined;
    if (builtin !== undefined) return { ...builtin, default: builtin };
    const { supply } = this.#boot;
    return supply.importFile(await supply.resolveModule(specifier, root), {});
  }

  /** A JSON value worked out from files, cached under `key` for as long as what `compute` read stays the same. */
  derive<T>(key: string, compute: (reader: Reader) => Promise<T>): Promise<T> {
    return this.#boot.supply.derive(key, compute);
  }
}
