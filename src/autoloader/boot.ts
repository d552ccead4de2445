import { Actions, type PackageChange } from './actions/actions.js';
import { BundlebootError } from '../support/errors/bundleboot-error.js';
import { path } from '../support/files/builtins.js';
import type { Reader } from '../support/files/reader.js';
import { actionScope } from '../support/process-lock/action-scope.js';
import { configKeyOf, nameForPackage } from './plan/bundle-names.js';
import type { Namespace } from '../support/modules/pick-export.js';
import type { Plan, PlannedBundle } from './plan/plan.js';
import type { BootPlan, Snapshot } from './plan/snapshot.js';
import { kernelDirWarning } from './project/locate.js';
import type { RouteLoader } from './routing/route-loader.js';
import {
  checkRequirements,
  describeGiven,
  nameOfBundle,
  seatBundles,
  type GivenBundle,
  type Seat,
} from './load/given-bundles.js';
import type { Host } from './host.js';
import { loadBundles } from './load/load-bundles.js';
import { once } from '../support/once.js';
import { toPublicBundle, toPublicPlan } from './load/public-plan.js';
import { loadRouteLoaders } from './load/route-loaders.js';
import type { Supply } from './supply.js';

export interface BootOptions {
  environment: string;
  /** Called at the first use, since making an autoloader does no I/O. */
  openSupply: () => Supply;
  given: GivenBundle[];
  onWarning?: (message: string) => void;
}

/** One boot of an app: each stage runs at most once, and asks for the stages before it. */
export class Boot implements Host {
  readonly environment: string;
  readonly #options: BootOptions;
  readonly #givenNames: string[];
  readonly #warned = new Set<string>();
  #opened: Supply | undefined;
  #loaded = new Map<unknown, Seat>();
  /** The files as pre-boot actions left them. */
  #afterActions: Snapshot | undefined;
  #isInPreBoot = false;
  #hasRunActions = false;

  constructor(options: BootOptions) {
    this.environment = options.environment;
    this.#options = options;
    this.#givenNames = options.given.map(({ name }) => name);
  }

  get #supply(): Supply {
    return (this.#opened ??= this.#options.openSupply());
  }

  get projectDir(): string {
    return this.#supply.project.dir;
  }

  get kernelDir(): string {
    return path.resolve(this.projectDir, this.#supply.project.kernelDir);
  }

  readonly warn = (message: string): void => {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    if (this.#options.onWarning) this.#options.onWarning(message);
    else process.emitWarning(message, 'BundlebootWarning');
  };

  readonly #plan = once(async () => this.#accept(await this.#supply.plan(this.#givenNames)));

  readonly #publish = once(async () => {
    const snapshot = await this.#supply.snapshot(this.#givenNames, this.warn);
    this.#accept(snapshot.plan);
    return snapshot;
  });

  readonly #actions = once(async () => {
    const { plan } = await this.#publish();
    return new Actions(this.#supply.project, plan, this.#supply.importFile, this.warn);
  });

  readonly #preBoot = once(async () => {
    const actions = await this.#actions();
    this.#isInPreBoot = true;
    const hadActions = await actions.preBoot().finally(() => (this.#isInPreBoot = false));
    // An install action may have written config, which this boot should see.
    if (hadActions) this.#afterActions = await this.#supply.snapshot(this.#givenNames, this.warn);
  });

  readonly #load = once(async () => {
    const { plan } = await this.#publish();
    this.#loaded = await loadBundles(seatBundles(plan.bundles, this.#options.given), this.#supply.importFile);
  });

  readonly getRouteLoaders = once((): Promise<Record<string, RouteLoader>> =>
    loadRouteLoaders(this.#supply.project.settings, this),
  );

  async getPlan(): Promise<Plan> {
    const plan = await this.#plan();
    return toPublicPlan(this.#supply.project, plan, this.#options.given, this.#warningsOf(plan));
  }

  async getBundles(): Promise<unknown[]> {
    await this.#publish();
    if (this.#supply.project.settings.actions) await this.#afterPreBoot();
    await this.#load();
    return [...this.#loaded.keys()];
  }

  async getFiles(): ReturnType<Host['getFiles']> {
    const published = await this.#publish();
    const snapshot = this.#afterActions ?? published;
    const { config, routing } = snapshot;
    for (const warning of [...config.warnings, ...routing.warnings]) this.warn(warning);
    // Getters, since each of these is parsed only when it is read.
    return {
      config,
      routing,
      get sources() {
        return snapshot.plan.sources;
      },
      get fixedRoutes() {
        return snapshot.fixedRoutes;
      },
    };
  }

  async postBoot(container: unknown): Promise<void> {
    await this.#publish();
    if (this.#supply.project.settings.actions) await this.runActions(container);
  }

  async runActions(container: unknown): Promise<void> {
    const actions = await this.#actions();
    await this.#afterPreBoot();
    await actions.postBoot(container);
    this.#hasRunActions = true;
  }

  async announceChanges(listener: (change: PackageChange) => Promise<void>): Promise<void> {
    if (this.#hasRunActions) await (await this.#actions()).announce(listener);
  }

  describe(bundle: unknown): PlannedBundle | undefined {
    const seat = this.#loaded.get(bundle);
    return seat && toPublicBundle(this.#supply.project, seat);
  }

  describeAny(bundle: unknown): PlannedBundle & { given: boolean } {
    const entry = this.describe(bundle) ?? {
      ...describeGiven(this.#supply.project, nameOfBundle(bundle)),
      dir: this.projectDir,
    };
    return { ...entry, given: entry.declaredBy.length === 0 };
  }

  async getKnownConfigKeys(): Promise<string[]> {
    const { bundles, skipped, absent } = (await this.#publish()).plan;
    // The manifest of a package that is skipped whole is not read, so its bundle is guessed from its name.
    const others = [...skipped.map((each) => each.name ?? nameForPackage(each.package)), ...absent.map(nameForPackage)];
    return [...bundles.map(({ configKey }) => configKey), ...others.map(configKeyOf)];
  }

  async importBundleModule(bundleName: string): Promise<Namespace | undefined> {
    const bundle = (await this.#publish()).plan.bundles.find(({ name }) => name === bundleName);
    return bundle && this.#supply.importFile(bundle.module, { package: bundle.package });
  }

  async importModule(specifier: string, root: string): Promise<Namespace> {
    const builtin = specifier.startsWith('node:') ? process.getBuiltinModule(specifier) : undefined;
    if (builtin !== undefined) return { ...builtin, default: builtin };
    return this.#supply.importFile(await this.#supply.resolveModule(specifier, root), {});
  }

  derive<T>(key: string, compute: (reader: Reader) => Promise<T>): Promise<T> {
    return this.#supply.derive(key, compute);
  }

  #accept(plan: BootPlan): BootPlan {
    checkRequirements(plan, this.#givenNames);
    for (const warning of this.#warningsOf(plan)) this.warn(warning);
    return plan;
  }

  #warningsOf(plan: BootPlan): string[] {
    const { project } = this.#supply;
    return [kernelDirWarning(project) ?? [], plan.warnings].flat();
  }

  #afterPreBoot(): Promise<void> {
    if (!this.#isInPreBoot || actionScope().length === 0) return this.#preBoot();
    throw new BundlebootError(
      'NESTED_BOOT',
      'An action called the autoloader that is running it, and would wait for itself.',
      {
        fix: 'In an action use only its arguments, or the getters for config and routes.',
      },
    );
  }
}
