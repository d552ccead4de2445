import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { actionScope } from '../../support/process-lock/action-scope.js';
import type { ActionResult } from './caller.js';
import { isNoted, stampOfInstall } from './kept/last-install.js';
import type { Change, Entries } from './ledger/entry.js';
import { openLedger } from './ledger/open-ledger.js';
import type { Ledger } from './ledger/ledger.js';
import type { Importer } from '../../support/modules/import-file.js';
import type { BootPlan } from '../plan/snapshot.js';
import type { Project } from '../project/locate.js';
import { pendingEvents, pendingPostBoot, pendingSteps, type Step } from './pending.js';
import { dueMigrations } from './pending-migrations.js';
import type { Runner } from './runner.js';
import type { Situation } from './situation.js';
import { findStalled } from './stalled.js';
import type { Transaction } from './transaction.js';
import type { ActionListener } from './watcher.js';

/** A package was installed, updated or uninstalled. */
export interface PackageChange extends Change {
  packageName: string;
}

export interface ActionOptions extends Pick<Situation, 'removing'> {
  listeners?: readonly ActionListener[];
  /** The plan is a build's, and may be older than the disk. */
  isBuilt?: boolean;
  /** The plan was made just now, so something has changed since the last boot. */
  isFresh?: boolean;
  openLedger?: typeof openLedger;
}

type Work = (runner: Runner, situation: Situation, transaction: Transaction) => Promise<void>;

/** The actions of one boot. With nothing pending it reads the ledger once, takes no lock and loads no more code. */
export class Actions {
  readonly #project: Project;
  readonly #plan: BootPlan;
  readonly #importFile: Importer;
  readonly #warn: (message: string) => void;
  readonly #options: ActionOptions;
  #outdated: Situation['outdated'];
  #runner: Runner | undefined;
  /** As last seen. */
  #situation: Situation | undefined;
  #lastTransaction: Transaction | undefined;
  #isInPreBoot = false;

  constructor(
    project: Project,
    plan: BootPlan,
    importFile: Importer,
    warn: (message: string) => void,
    options: ActionOptions = {},
  ) {
    this.#project = project;
    this.#plan = plan;
    this.#importFile = importFile;
    this.#warn = warn;
    this.#options = options;
  }

  /** The actions called so far. */
  get results(): ActionResult[] {
    return this.#runner?.results ?? [];
  }

  /** Returns whether actions may have run, in this process or another, since the plan's files were read. */
  async preBoot(): Promise<boolean> {
    this.#isInPreBoot = true;
    const hadActions = await this.#withLedger(async (ledger) => {
      const entries = await ledger.read();
      let steps = pendingSteps(this.#see(ledger, entries));
      if (this.#options.isBuilt && steps.length > 0 && entries.size > 0) {
        this.#outdated = (await import('./stale-build.js')).findOutdated(this.#project, this.#situation!, this.#warn);
        steps = pendingSteps(this.#see(ledger, entries));
      }
      if (steps.length > 0) await this.#transact(ledger, (runner, ...rest) => runner.preBoot(...rest));
      await this.#followDisk(ledger, steps);
      if (steps.some((step) => step.kind === 'uninstalled' || step.pkg.actionManager)) return true;
      return this.#plan.packages.some((pkg) => pkg.actionManager) && ledger.isRecent();
    }).finally(() => (this.#isInPreBoot = false));
    for (const warning of findStalled(this.#situation!)) this.#warn(warning);
    return hadActions;
  }

  /** Call before waiting for `preBoot()`. */
  refuseReentry(): void {
    if (!this.#isInPreBoot || actionScope().length === 0) return;
    const problem = 'An action called the autoloader that is running it, and would wait for itself.';
    const fix = 'In an action use only its arguments, or the getters for config and routes.';
    throw new BundlebootError('NESTED_BOOT', problem, { fix });
  }

  /** Runs the due migrations of the packages with these names, or of all. */
  async migrate(container: unknown, names?: readonly string[]): Promise<void> {
    const { entries } = await this.look();
    const packages = this.#plan.packages.filter(
      ({ name, migrations }) => migrations && (names?.includes(name) ?? true),
    );
    if (packages.every((pkg) => dueMigrations(entries, pkg).length === 0)) return;
    await this.change((runner, _, transaction) => runner.migrate(packages, container, transaction));
  }

  /** A command fails where a boot only warns: for the action of a package that is gone. */
  async postBoot(container: unknown, isCommand: boolean): Promise<void> {
    await this.migrate(container);
    if (pendingPostBoot(await this.look()).length === 0) return;
    const excuse = isCommand ? undefined : this.#warn;
    await this.change((runner, situation, transaction) => runner.postBoot(situation, container, transaction, excuse));
  }

  /** Where the news cannot be marked as told, it waits: telling it at every boot would not be once. */
  async announce(listener: (change: PackageChange) => Promise<void>): Promise<void> {
    if (this.#lastTransaction?.isReadOnly || pendingEvents(await this.look()).length === 0) return;
    await this.change(async (_, situation, transaction) => {
      const debtors = pendingEvents(situation);
      if (debtors.length === 0 || !(await transaction.isWritable())) return;
      await transaction.guard(debtors[0]!.name, 'An event', async () => {
        for (const { name, entry } of debtors) {
          for (const [index, change] of entry.events.entries()) {
            await listener({ packageName: name, ...change });
            transaction.set(name, { ...entry, events: entry.events.slice(index + 1) });
          }
        }
      });
    });
  }

  /** The plan and the ledger, as last seen. */
  async look(): Promise<Situation> {
    return this.#situation ?? this.#withLedger(async (ledger) => this.#see(ledger, await ledger.read()));
  }

  /** Does `work` under the ledger's lock. */
  change(work: Work): Promise<void> {
    return this.#withLedger((ledger) => this.#transact(ledger, work));
  }

  /** The copies of the packages in `steps` were made a moment ago. */
  async #followDisk(ledger: Ledger, steps: Step[]): Promise<void> {
    const situation = this.#situation!;
    const kept = this.#plan.packages.filter(
      ({ name, actionManager }) => actionManager && situation.entries.get(name)?.setUp?.kept,
    );
    if (kept.length === 0) return;
    const stamp = stampOfInstall(situation);
    if (!this.#options.isFresh && (stamp === undefined || isNoted(situation, stamp))) return;
    const done = new Set([...steps.map(({ name }) => name), ...(this.#outdated ?? [])]);
    const packages = kept.filter(({ name }) => !done.has(name));
    const { followDisk } = await import('./kept/follow-disk.js');
    await followDisk(situation, packages, stamp, (work) =>
      this.#transact(ledger, (_runner, _now, transaction) => work(transaction)),
    );
  }

  async #transact(ledger: Ledger, work: Work): Promise<void> {
    const [{ Runner }, { Transaction }] = await Promise.all([import('./runner.js'), import('./transaction.js')]);
    const { listeners = [] } = this.#options;
    const runner = (this.#runner ??= new Runner(this.#project, this.#importFile, this.#warn, listeners));
    const transaction = await Transaction.begin(ledger, this.#lastTransaction, this.#warn);
    await transaction.complete(() => work(runner, this.#describe(ledger, transaction.entries), transaction));
    this.#see(ledger, transaction.entries);
    this.#lastTransaction = transaction;
  }

  #describe(ledger: Ledger, entries: Entries): Situation {
    const { dir: projectDir, settings } = this.#project;
    const limits = {
      autoUninstall: settings.autoUninstall,
      removing: this.#options.removing,
      outdated: this.#outdated,
    };
    return { projectDir, plan: this.#plan, entries, ledger, ...limits };
  }

  #see(ledger: Ledger, entries: Entries): Situation {
    return (this.#situation = this.#describe(ledger, entries));
  }

  async #withLedger<T>(use: (ledger: Ledger) => Promise<T>): Promise<T> {
    const ledger = await (this.#options.openLedger ?? openLedger)(this.#project);
    try {
      return await use(ledger);
    } finally {
      await ledger.close();
    }
  }
}
