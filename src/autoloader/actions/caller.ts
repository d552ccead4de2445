import { resolve } from 'node:path';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import type { Project } from '../project/locate.js';
import type { ActionContext } from './action-manager.js';
import { subjectOf } from './pending-migrations.js';
import type { Transaction } from './transaction.js';
import type { Watcher } from './watcher.js';

/** An action that was called. */
export interface ActionResult {
  package: string;
  method: string;
  outcome: 'done' | 'put-off';
}

/** An action or a migration, ready to run. */
export interface Call {
  method: string;
  /** What its context says of the package. */
  about: Pick<ActionContext, 'packageName' | 'version' | 'packageDir'>;
  run: (context: ActionContext) => unknown;
  /** The file to name if it fails. */
  file?: string;
  /** More to say in the fix if it fails. */
  advice?: string;
}

/** Runs a package's code by the rules that actions and migrations share. Recording its end is left to the caller. */
export class Caller {
  readonly results: ActionResult[] = [];
  readonly #putOff = new Set<string>();
  readonly #project: Project;
  readonly #watcher: Watcher;

  constructor(project: Project, watcher: Watcher) {
    this.#project = project;
    this.#watcher = watcher;
  }

  /** Returns whether it is finished. One that was put off is not asked again in the same boot. */
  async call({ method, about, run, file, advice = '' }: Call, transaction: Transaction): Promise<boolean> {
    const { packageName } = about;
    if (this.#putOff.has(`${packageName} ${method}`)) return false;
    const { dir: projectDir, kernelDir, environment } = this.#project;
    const context = { ...about, projectDir, kernelDir: resolve(projectDir, kernelDir), environment };
    const what = subjectOf(method);
    const attempt = async (): Promise<boolean> => {
      try {
        return (await run(context)) !== false;
      } catch (cause) {
        const fix = `Remove the cause; ${file ? 'it' : 'the action'} runs again at the next boot.${advice}`;
        const details = { package: packageName, file, fix, cause };
        throw new BundlebootError('ACTION_FAILED', `${what} failed: ${messageOf(cause)}`, details);
      }
    };
    const isDone = await transaction.guard(packageName, what, () =>
      this.#watcher.run({ package: packageName, method }, what, attempt),
    );
    if (!isDone) this.#putOff.add(`${packageName} ${method}`);
    this.results.push({ package: packageName, method, outcome: isDone ? 'done' : 'put-off' });
    return isDone;
  }
}
