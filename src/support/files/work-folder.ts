// Bundleboot's own folder in the project root, as project paths.

export const WORK_DIR = '.bundleboot';
/** Safe to delete at any time. */
export const CACHE_DIR = `${WORK_DIR}/cache`;
export const STATE_DIR = `${WORK_DIR}/state`;
export const LEDGER_FILE = `${STATE_DIR}/ledger.json`;
/** Changes that the ledger lacks so far. Exists only during a long run of actions, or after a crash in one. */
export const JOURNAL_FILE = `${STATE_DIR}/ledger.journal`;
/** Packages kept for their uninstall actions. */
export const KEPT_DIR = `${STATE_DIR}/kept`;
/** What packages shipped, for merging an upgrade into an edited copy. */
export const SHIPPED_FILE = `${STATE_DIR}/shipped.json`;
/** Exists only while a process holds or wants the lock, or after one died doing so. */
export const LOCK_DIR = `${WORK_DIR}/lock`;
