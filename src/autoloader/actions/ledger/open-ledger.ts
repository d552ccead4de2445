import { path } from '../../../support/files/builtins.js';
import { statOf } from '../../../support/files/stamp.js';
import type { Project } from '../../project/locate.js';
import { JOURNAL_FILE, LEDGER_FILE } from '../../../support/files/work-folder.js';
import { readLedgerFile } from './ledger-file.js';
import type { Ledger } from './ledger.js';

/** The ledger that the project's settings choose. Close it after use. */
export async function openLedger(project: Project): Promise<Ledger> {
  if (project.settings.ledger !== undefined) return (await import('./postgres-ledger.js')).openPostgresLedger(project);
  const hasJournal = (): boolean => statOf(path.join(project.dir, JOURNAL_FILE)) !== undefined;
  return {
    isShared: false,
    isBehind: () => false,
    read: async () => {
      const read = hasJournal() ? (await import('./journal.js')).readWithJournal : readLedgerFile;
      return read(project.dir).get(project.environment) ?? new Map();
    },
    isRecent: () =>
      hasJournal() ||
      Date.now() - (statOf(path.join(project.dir, LEDGER_FILE))?.mtimeMs ?? 0) < process.uptime() * 1000,
    lock: async (warn) => (await import('./lock-ledger-file.js')).lockLedgerFile(project, warn),
    close: () => Promise.resolve(),
  };
}
