import type { Holder } from '../../../support/process-lock/holder.js';
import type { Entries, LedgerEntry } from './entry.js';

/** New entries by package name; `undefined` deletes one. */
export type EntryChanges = ReadonlyMap<string, LedgerEntry | undefined>;

/** The right to run actions and record them, which one process has at a time. */
export interface LedgerLock {
  holder: Holder;
  /** Stores all changes or none, and fails if the lock was lost. */
  save(changes: EntryChanges): Promise<void>;
  /** Fails if the lock was lost. */
  confirm(): Promise<void>;
  /** Call before slow work. */
  keepAlive(): void;
  release(): Promise<void>;
}

/** The record of finished actions for one app and environment. */
export interface Ledger {
  /** Whether instances of different versions of the app use it at the same time. */
  isShared: boolean;
  /** Whether a process with `version` of a package must leave an entry of `recorded` alone. */
  isBehind(version: string, recorded: string): boolean;
  /** Whether it is behind only because nothing says which of the two is newer. */
  cannotOrder?(version: string, recorded: string): boolean;
  read(): Promise<Entries>;
  /** Whether what was read may have been recorded after this process started. */
  isRecent(): boolean;
  lock(warn: (message: string) => void): Promise<LedgerLock>;
  close(): Promise<void>;
}
