import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Change, KeptCode, LedgerEntry } from './ledger/entry.js';
import type { Importer } from '../../support/modules/import-file.js';
import type { ActivePackage } from '../plan/snapshot.js';
import type { Project } from '../project/locate.js';
import { Caller, type ActionResult, type Call } from './caller.js';
import { queueEvent } from './events.js';
import { Keeper } from './kept/keep-package.js';
import { Managers, type LoadedManager } from './load-manager.js';
import { canKeep, methodName, pendingPostBoot, pendingSteps, type BringUp, type Phase } from './pending.js';
import { dueMigrations } from './pending-migrations.js';
import { newsOf, recordStep, whileInstalled } from './record-step.js';
import { runMigrations } from './run-migrations.js';
import type { Situation } from './situation.js';
import type { Transaction } from './transaction.js';
import { Watcher, type ActionListener } from './watcher.js';

const has = (manager: LoadedManager | undefined, change: Change['change'], phase: Phase): boolean =>
  typeof manager?.instance[methodName(change, phase)] === 'function';

/** The failures that are a package's own, unlike those of the ledger or a stop signal. */
const isOwnFault = (error: unknown, name: string): error is BundlebootError =>
  error instanceof BundlebootError && error.package === name && error.code !== 'ACTIONS_PENDING';

/** Calls actions and records each as it ends. One runner serves one boot. */
export class Runner {
  readonly #project: Project;
  readonly #managers: Managers;
  readonly #importFile: Importer;
  readonly #caller: Caller;
  readonly #keeper: Keeper;

  constructor(
    project: Project,
    importFile: Importer,
    warn: (message: string) => void,
    listeners: readonly ActionListener[],
  ) {
    this.#caller = new Caller(project, new Watcher(warn, listeners));
    this.#importFile = importFile;
    this.#project = project;
    this.#keeper = new Keeper(project.dir);
    this.#managers = new Managers(project, importFile);
  }

  get results(): ActionResult[] {
    return this.#caller.results;
  }

  async preBoot(situation: Situation, transaction: Transaction): Promise<void> {
    const steps = pendingSteps(situation);
    const positions = new Map(situation.plan.packages.map(({ name }, position) => [name, position]));
    for (const [name, position] of steps.length > 0 ? positions : []) {
      const entry = transaction.entries.get(name);
      if (entry !== undefined && entry.position !== position) transaction.set(name, { ...entry, position });
    }
    for (const step of steps) {
      if (step.kind !== 'uninstalled') await this.#bringUp(step, positions.get(step.name)!, situation, transaction);
      else
        await this.uninstall(step.name, undefined, situation.ledger.isShared ? 'by removal' : undefined, transaction);
    }
  }

  /** Runs a package's pre-boot uninstall action, from the kept copy or else from `pkg`. */
  async uninstall(
    name: string,
    pkg: ActivePackage | undefined,
    barred: LedgerEntry['barred'],
    transaction: Transaction,
  ): Promise<void> {
    const { setUp, ...entry } = transaction.entries.get(name)!;
    const kept = setUp?.kept;
    const manager = await this.#load(name, kept, pkg, transaction);
    const change: Change = { change: 'uninstalled', version: entry.version };
    if (!(await this.#call(name, manager, change, 'PreBoot', [], transaction))) return;
    // An install or update that never got its post-boot action has no use for it now.
    const postBoot = entry.postBoot.filter((owed) => owed.change === 'uninstalled');
    if (has(manager, 'uninstalled', 'PostBoot')) postBoot.push({ ...change, kept });
    transaction.set(name, {
      ...entry,
      state: 'uninstalled',
      barred,
      migrations: undefined,
      postBoot,
      events: queueEvent(entry.events, change),
    });
    if (manager !== undefined) await transaction.save();
  }

  /** Runs the due migrations of these packages. */
  async migrate(packages: ActivePackage[], container: unknown, transaction: Transaction): Promise<void> {
    const tools = { projectDir: this.#project.dir, importFile: this.#importFile, caller: this.#caller };
    for (const pkg of packages.filter((each) => dueMigrations(transaction.entries, each).length > 0)) {
      // What an earlier uninstall still owes would drop the tables that are about to be made.
      const owed = transaction.entries.get(pkg.name)!.postBoot.findLastIndex(({ change }) => change === 'uninstalled');
      if (await this.#payOff(pkg.name, pkg, owed + 1, container, transaction)) {
        await runMigrations(pkg, container, tools, transaction);
      }
    }
  }

  /** With `excuse`, the failure of a package that is gone goes there, and the rest go on: nobody can mend its code. */
  async postBoot(
    situation: Situation,
    container: unknown,
    transaction: Transaction,
    excuse?: (message: string) => void,
  ): Promise<void> {
    for (const { name, entry, pkg } of pendingPostBoot(situation)) {
      // It may need the tables of a migration that was put off.
      if (pkg !== undefined && dueMigrations(transaction.entries, pkg).length > 0) continue;
      await this.#payOff(name, pkg, entry.postBoot.length, container, transaction).catch((error: unknown) => {
        if (excuse === undefined || pkg !== undefined || !isOwnFault(error, name)) throw error;
        excuse(`${error.message}\nThe package is gone, so the boot goes on, and the action stays owed.`);
      });
    }
  }

  /** Runs the oldest `count` post-boot actions that a package owes, and returns whether all are finished. */
  async #payOff(
    name: string,
    pkg: ActivePackage | undefined,
    count: number,
    container: unknown,
    transaction: Transaction,
  ): Promise<boolean> {
    const entry = transaction.entries.get(name)!;
    for (const [index, { kept, ...change }] of entry.postBoot.slice(0, count).entries()) {
      const manager = await this.#load(name, kept, pkg, transaction);
      if (!(await this.#call(name, manager, change, 'PostBoot', [container], transaction))) return false;
      transaction.set(name, { ...entry, postBoot: entry.postBoot.slice(index + 1) });
      await transaction.save();
    }
    return true;
  }

  async #load(
    name: string,
    kept: KeptCode | undefined,
    pkg: ActivePackage | undefined,
    transaction: Transaction,
  ): Promise<LoadedManager | undefined> {
    if (kept !== undefined) return transaction.hold(() => this.#managers.ofKept(name, kept));
    return pkg?.actionManager && transaction.hold(() => this.#managers.ofPackage(pkg));
  }

  async #bringUp(step: BringUp, position: number, situation: Situation, transaction: Transaction): Promise<void> {
    const { kind, name, entry, pkg } = step;
    const manager = await this.#load(name, undefined, pkg, transaction);
    const setUp =
      (manager ?? whileInstalled(entry)?.setUp) && (await this.#setUp(step, manager, situation, transaction));
    const postBoot = [...(entry?.postBoot ?? [])];
    if (kind !== 'refresh') {
      // A package whose action manager is new has never been set up, so it gets an install although it was there.
      const change: Change = kind === 'installed' ? { change: kind, version: pkg.version } : newsOf(step);
      if (!(await this.#call(name, manager, change, 'PreBoot', [], transaction))) return;
      if (has(manager, kind, 'PostBoot')) postBoot.push(change);
    }
    recordStep(step, { position, setUp, postBoot }, situation, transaction);
    if (manager !== undefined) await transaction.save();
  }

  async #setUp(
    { kind, entry, pkg }: BringUp,
    manager: LoadedManager | undefined,
    situation: Situation,
    transaction: Transaction,
  ): Promise<LedgerEntry['setUp']> {
    // The app itself is never uninstalled.
    const canUninstall =
      pkg.dir !== '.' && (has(manager, 'uninstalled', 'PreBoot') || has(manager, 'uninstalled', 'PostBoot'));
    const keeps = canUninstall && canKeep(situation, pkg) && (await transaction.isWritable());
    // A build whose files have left the disk cannot make a copy, and does not drop the one of the same version.
    const earlier = canUninstall && kind === 'refresh' ? entry?.setUp?.kept : undefined;
    const kept = keeps ? await this.#keeper.keep(pkg) : earlier;
    return { fingerprint: pkg.actionManager?.fingerprint ?? '', canUninstall, kept };
  }

  /** Returns whether the action is finished. One that does not exist is. */
  async #call(
    packageName: string,
    manager: LoadedManager | undefined,
    { change, ...versions }: Change,
    phase: Phase,
    leading: unknown[],
    transaction: Transaction,
  ): Promise<boolean> {
    const method = methodName(change, phase);
    const action = manager?.instance[method];
    if (manager === undefined || typeof action !== 'function') return true;
    const forget = `"bundleboot actions forget ${packageName} --env ${this.#project.environment}"`;
    const call: Call = {
      method,
      about: { packageName, ...versions, packageDir: manager.packageDir },
      run: (context): unknown => Reflect.apply(action, manager.instance, [...leading, context]),
      advice: change === 'uninstalled' ? ` To do without it, run ${forget}.` : '',
    };
    return this.#caller.call(call, transaction);
  }
}
