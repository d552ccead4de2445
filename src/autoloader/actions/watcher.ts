import { BundlebootError, formatProblem } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';

/** An action that has ended, as `onAction` gets it. */
export interface ActionReport {
  package: string;
  /** Such as `packageInstalledPreBoot`, or `migration 1-create-posts`. */
  method: string;
  outcome: 'done' | 'put-off' | 'failed';
  /** How long it ran, in milliseconds. */
  duration: number;
}

export type ActionListener = (report: ActionReport) => void;

const SLOW_SECONDS = 10;

/** Tells what becomes of each action, also of one that does not end. */
export class Watcher {
  readonly #warn: (message: string) => void;
  readonly #listeners: readonly ActionListener[];

  constructor(warn: (message: string) => void, listeners: readonly ActionListener[]) {
    this.#warn = warn;
    this.#listeners = listeners;
  }

  /** `what` names the action at the start of a sentence. `code` resolves with whether it is finished. */
  async run(
    action: Pick<ActionReport, 'package' | 'method'>,
    what: string,
    code: () => Promise<boolean>,
  ): Promise<boolean> {
    const place = { package: action.package };
    const start = performance.now();
    let isNamed = false;
    const nameAsSlow = (): void => {
      isNamed = true;
      this.#warn(formatProblem(`${what} has run for ${SLOW_SECONDS} seconds, and the boot waits for it.`, place));
    };
    const timer = setTimeout(nameAsSlow, SLOW_SECONDS * 1000).unref();
    let giveUp = (): void => {};
    const stuck = new Promise<never>((_, reject) => {
      const problem = `${what} can never finish: it waits for a promise, and nothing is left that could settle it.`;
      const fix =
        'Look for a callback that is never called, or an import of a file that awaits the boot. ' +
        'It runs again at the next boot.';
      giveUp = () => reject(new BundlebootError('ACTION_FAILED', problem, { ...place, fix }));
    });
    process.once('beforeExit', giveUp);
    let outcome: ActionReport['outcome'] = 'failed';
    try {
      outcome = (await Promise.race([code(), stuck])) ? 'done' : 'put-off';
      return outcome === 'done';
    } finally {
      clearTimeout(timer);
      process.off('beforeExit', giveUp);
      const duration = Math.round(performance.now() - start);
      // No timer fires while an action blocks the event loop.
      if (!isNamed && duration >= SLOW_SECONDS * 1000) nameAsSlow();
      this.#report({ ...action, outcome, duration });
    }
  }

  /** A listener that fails must not cost a finished action its record. */
  #report(report: ActionReport): void {
    for (const listener of this.#listeners) {
      new Promise((resolve) => resolve(listener({ ...report }))).catch((error) =>
        this.#warn(`onAction failed: ${messageOf(error)}`),
      );
    }
  }
}
