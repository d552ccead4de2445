import { resolve } from 'node:path';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import type { Change, KeptCode, LedgerEntry } from './ledger/entry.js';
import type { Importer } from '../../support/modules/import-file.js';
import type { ActivePackage } from '../plan/snapshot.js';
import type { Project } from '../project/locate.js';
import { queueEvent } from './events.js';
import { keepPackage } from './keep-package.js';
import { Managers, type LoadedManager } from './load-manager.js';
import {
  canKeep,
  generationToRecord,
  methodName,
  pendingPostBoot,
  pendingSteps,
  type Phase,
  type Situation,
  type Step,
} from './pending.js';
import type { Transaction } from './transaction.js';
import { Watcher, type ActionListener } from './watcher.js';

/** An action that was called. */
export interface ActionResult {
  package: string;
  method: string;
  outcome: 'done' | 'put-off';
}

const has = (manager: LoadedManager | undefined, change: Change['change'], phase: Phase): boolean =>
  typeof manager?.instance[methodName(change, phase)] === 'function';

/** Calls actions and records each as it ends. One runner serves one boot. */
export class Runner {
  readonly results: ActionResult[] = [];
  readonly #project: Project;
  readonly #managers: Managers;
  readonly #watcher: Watcher;

  constructor(
    project: Project,
    importFile: Importer,
    warn: (message: string) => void,
    listeners: readonly ActionListener[],
  ) {
    this.#watcher = new Watcher(warn, listeners);
    this.#project = project;
    this.#managers = new Managers(project, importFile);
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
      postBoot,
      events: queueEvent(entry.events, change),
    });
    if (manager !== undefined) await transaction.save();
  }

  async postBoot(situation: Situation, container: unknown, transaction: Transaction): Promise<void> {
    for (const { name, entry, pkg } of pendingPostBoot(situation)) {
      for (const [index, { kept, ...change }] of entry.postBoot.entries()) {
        const manager = await this.#load(name, kept, pkg, transaction);
        if (!(await this.#call(name, manager, change, 'PostBoot', [container], transaction))) break;
        transaction.set(name, { ...entry, postBoot: entry.postBoot.slice(index + 1) });
        await transaction.save();
      }
    }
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

  async #bringUp(
    { kind, name, entry, pkg }: Exclude<Step, { kind: 'uninstalled' }>,
    position: number,
    situation: Situation,
    transaction: Transaction,
  ): Promise<void> {
    const { version } = pkg;
    const generation = generationToRecord(situation, pkg, entry);
    const before = entry?.state === 'installed' ? entry : undefined;
    const news: Change = before
      ? { change: 'updated', version, previousVersion: before.version }
      : { change: 'installed', version };
    const manager = await this.#load(name, undefined, pkg, transaction);
    const setUp = (manager ?? before?.setUp) && (await this.#setUp(pkg, manager, situation, transaction));
    const postBoot = [...(entry?.postBoot ?? [])];
    if (kind !== 'refresh') {
      // A package whose action manager is new has never been set up, so it gets an install although it was there.
      const change: Change = kind === 'installed' ? { change: kind, version } : news;
      if (!(await this.#call(name, manager, change, 'PreBoot', [], transaction))) return;
      if (has(manager, kind, 'PostBoot')) postBoot.push(change);
    }
    const events = before?.version === version ? before.events : queueEvent(entry?.events ?? [], news);
    const declared = !pkg.stray || (before?.declared ?? false);
    transaction.set(name, { state: 'installed', version, generation, position, declared, setUp, postBoot, events });
    if (manager !== undefined) await transaction.save();
  }

  async #setUp(
    pkg: ActivePackage,
    manager: LoadedManager | undefined,
    situation: Situation,
    transaction: Transaction,
  ): Promise<LedgerEntry['setUp']> {
    // The app itself is never uninstalled.
    const canUninstall =
      pkg.dir !== '.' && (has(manager, 'uninstalled', 'PreBoot') || has(manager, 'uninstalled', 'PostBoot'));
    const keeps = canUninstall && canKeep(situation, pkg) && (await transaction.isWritable());
    const kept = keeps ? await keepPackage(this.#project.dir, pkg) : undefined;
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
    const wasPutOff = (each: ActionResult): boolean =>
      each.outcome === 'put-off' && each.package === packageName && each.method === method;
    if (this.results.some(wasPutOff)) return false;
    const { dir: projectDir, kernelDir, environment } = this.#project;
    const { packageDir, instance } = manager;
    const context = {
      packageName,
      ...versions,
      packageDir,
      projectDir,
      kernelDir: resolve(projectDir, kernelDir),
      environment,
    };
    const run = async (): Promise<boolean> => {
      try {
        return (await Reflect.apply(action, instance, [...leading, context])) !== false;
      } catch (cause) {
        const giveUp =
          change === 'uninstalled'
            ? ` To do without it, run "bundleboot actions forget ${packageName} --env ${environment}".`
            : '';
        const fix = `Remove the cause; the action runs again at the next boot.${giveUp}`;
        throw new BundlebootError('ACTION_FAILED', `The action ${method} failed: ${messageOf(cause)}`, {
          package: packageName,
          fix,
          cause,
        });
      }
    };
    const what = `The action ${method}`;
    const isDone = await transaction.guard(packageName, what, () =>
      this.#watcher.run({ package: packageName, method }, what, run),
    );
    this.results.push({ package: packageName, method, outcome: isDone ? 'done' : 'put-off' });
    return isDone;
  }
}
