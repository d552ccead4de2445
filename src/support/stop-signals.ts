import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';

const SIGNALS = ['SIGTERM', 'SIGINT'] as const;
type StopSignal = (typeof SIGNALS)[number];

/** Ctrl-C arrives twice under `npm start`: from the terminal, and passed on by npm. */
const SAME_SIGNAL_MS = 1000;

/** A stretch of time in which a stop signal ends the process, as it does by default. */
export interface Watch {
  /** If it is there, the end waits for `close()`. It is told when that happens. */
  onDelay?: (signal: StopSignal) => void;
}

/** `bundleboot dev` puts its process id into this variable, to hear from its child when not to restart it. */
export const SUPERVISOR = 'BUNDLEBOOT_DEV_PID';

export interface ActionNews {
  bundlebootInAction: boolean;
}

/** A signal is delivered when the event loop polls, which a blocking action has kept it from. */
async function letSignalsArrive(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

class StopSignals {
  readonly #watches = new Set<Watch>();
  #received: { signal: StopSignal; at: number } | undefined;

  open(watch: Watch): void {
    this.#watches.add(watch);
    this.#tellSupervisor();
    this.#listen(true);
  }

  async isStopping(): Promise<boolean> {
    await letSignalsArrive();
    return this.#received !== undefined;
  }

  /** After a signal this never returns. */
  async close(watch: Watch): Promise<void> {
    await letSignalsArrive();
    this.#watches.delete(watch);
    this.#tellSupervisor();
    if (this.#received === undefined) return this.#listen(this.#watches.size > 0);
    this.#endUnlessDelayed(this.#received.signal);
    await new Promise(() => {});
  }

  get #isDelaying(): boolean {
    return [...this.#watches].some(({ onDelay }) => onDelay);
  }

  #tellSupervisor(): void {
    if (process.env[SUPERVISOR] !== String(process.ppid)) return;
    const news: ActionNews = { bundlebootInAction: this.#isDelaying };
    // With a callback, a supervisor that is gone is no error.
    process.send?.(news, () => undefined);
  }

  #listen(isWanted: boolean): void {
    for (const signal of SIGNALS) {
      if (!isWanted) process.off(signal, this.#receive);
      else if (!process.listeners(signal).includes(this.#receive)) process.prependListener(signal, this.#receive);
    }
  }

  readonly #receive = (signal: NodeJS.Signals): void => {
    if (process.listenerCount(signal) > 1) {
      // An app that handles the signal decides for itself. Some libraries act only if they are the last listener.
      process.off(signal, this.#receive);
      process.nextTick(() => this.#listen(this.#watches.size > 0));
    } else if (this.#received === undefined) {
      this.#received = { signal: signal as StopSignal, at: performance.now() };
      this.#endUnlessDelayed(this.#received.signal);
      for (const { onDelay } of this.#watches) onDelay?.(this.#received.signal);
    } else if (performance.now() - this.#received.at >= SAME_SIGNAL_MS) this.#end(signal as StopSignal);
  };

  #endUnlessDelayed(signal: StopSignal): void {
    if (!this.#isDelaying) this.#end(signal);
  }

  #end(signal: StopSignal): never {
    this.#listen(false);
    process.kill(process.pid, signal);
    // Process 1 outlives that. A shell reports this status for a process that the signal ended.
    process.exit(128 + constants.signals[signal]);
  }
}

/** One for all copies of Bundleboot, each of which would take another's listener for the app's. */
export function stopSignals(): StopSignals {
  const shared = globalThis as Record<symbol, StopSignals | undefined>;
  return (shared[Symbol.for('bundleboot.stop-signals')] ??= new StopSignals());
}
