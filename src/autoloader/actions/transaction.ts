import { BundlebootError, formatProblem } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { isReadOnly } from '../../support/files/write-files.js';
import type { Entries, LedgerEntry } from './ledger/entry.js';
import type { Ledger, LedgerLock } from './ledger/ledger.js';
import { runAsHolder } from '../../support/process-lock/holder.js';
import { stopSignals, type Watch } from '../../support/stop-signals.js';
import { LEDGER_FILE } from '../../support/files/work-folder.js';

const STOPPED = new BundlebootError('INTERRUPTED', 'A signal stopped the actions.');

/**
 * Work on a ledger under its lock. Entries that involve no action are collected and stored together. On a read-only
 * disk they stay in memory, and only an action is an error. From the first action on, a stop signal ends the process
 * only when the one in hand is recorded and the lock released.
 */
export class Transaction {
  readonly entries: Entries;
  readonly #lock: LedgerLock | undefined;
  readonly #unsaved = new Map<string, LedgerEntry | undefined>();
  readonly #warn: (message: string) => void;
  readonly #watch: Watch = {};
  #readOnly: unknown;
  #hasSaved = false;

  private constructor(
    entries: Entries,
    lock: LedgerLock | undefined,
    warn: (message: string) => void,
    readOnly?: unknown,
  ) {
    this.#warn = warn;
    this.entries = entries;
    this.#lock = lock;
    this.#readOnly = readOnly;
  }

  /** Takes the lock and reads the ledger. After an `earlier` one that found it read-only, it goes on from memory. */
  static async begin(
    ledger: Ledger,
    earlier: Transaction | undefined,
    warn: (message: string) => void,
  ): Promise<Transaction> {
    if (earlier?.isReadOnly) return new Transaction(earlier.entries, undefined, warn, earlier.#readOnly);
    let lock: LedgerLock | undefined;
    try {
      lock = await ledger.lock(warn);
      return new Transaction(await ledger.read(), lock, warn);
    } catch (error) {
      await lock?.release();
      if (lock !== undefined || !isReadOnly(error)) throw error;
      return new Transaction(await ledger.read(), undefined, warn, error);
    }
  }

  /** Does `work`, stores what it got done even if it fails, and releases the lock. */
  async complete(work: () => Promise<void>): Promise<void> {
    try {
      await work();
      await this.save();
    } catch (error) {
      await this.save().catch(() => undefined);
      // The process is about to end, so no caller will show it.
      if (error !== STOPPED && (await this.#isStopping())) this.#warn(messageOf(error));
      throw error;
    } finally {
      await this.#lock?.release();
      if (this.#watch.onDelay) await stopSignals().close(this.#watch);
    }
  }

  get isReadOnly(): boolean {
    return this.#readOnly !== undefined;
  }

  /** An entry that has nothing more to say is dropped. */
  set(name: string, entry: LedgerEntry | undefined): void {
    const isSpent =
      entry?.state === 'uninstalled' && !entry.barred && entry.postBoot.length + entry.events.length === 0;
    if (entry === undefined || isSpent) this.entries.delete(name);
    else this.entries.set(name, entry);
    this.#unsaved.set(name, this.entries.get(name));
  }

  async save(): Promise<void> {
    if (this.#unsaved.size > 0) await this.#store();
  }

  /** Whether the ledger takes writes, found out by making one. Slow work may follow. */
  async isWritable(): Promise<boolean> {
    if (!this.#hasSaved || this.#unsaved.size > 0) await this.#store();
    this.#lock?.keepAlive();
    return !this.isReadOnly;
  }

  /** Runs a package's code, which may take long or start another boot. */
  async hold<T>(code: () => Promise<T>): Promise<T> {
    if (await this.#isStopping()) throw STOPPED;
    this.#lock?.keepAlive();
    return this.#lock ? runAsHolder(this.#lock.holder, code) : code();
  }

  /** Runs code that must not run twice, after making sure that its end can be recorded. */
  async guard<T>(packageName: string, what: string, code: () => Promise<T>): Promise<T> {
    if (await this.isWritable()) {
      await this.#lock!.confirm();
      return this.hold(() => {
        const wait = `${what} is running, and the process ends after it. A second signal ends it at once.`;
        this.#watch.onDelay = (signal) => this.#warn(formatProblem(`${signal}: ${wait}`, { package: packageName }));
        stopSignals().open(this.#watch);
        return code();
      });
    }
    throw new BundlebootError(
      'ACTIONS_PENDING',
      `${what} is pending, but it cannot be recorded: ${LEDGER_FILE} is read-only.`,
      {
        package: packageName,
        fix:
          'Run the actions while the disk is writable ("bundleboot sync", and a boot or "actions:run" for post-boot ones), ' +
          'mount .bundleboot writable, set "ledger" to a PostgreSQL URL, or set "actions": false and run them in a release step.',
        cause: this.#readOnly,
      },
    );
  }

  async #isStopping(): Promise<boolean> {
    return this.#watch.onDelay !== undefined && stopSignals().isStopping();
  }

  async #store(): Promise<void> {
    if (this.isReadOnly) return;
    try {
      await this.#lock!.save(this.#unsaved);
    } catch (error) {
      if (this.#hasSaved || !isReadOnly(error)) throw error;
      this.#readOnly = error;
    }
    this.#hasSaved = true;
    this.#unsaved.clear();
  }
}
