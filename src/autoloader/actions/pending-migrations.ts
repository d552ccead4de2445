import type { ActivePackage, Migration } from '../plan/snapshot.js';
import type { Entries } from './ledger/entry.js';

const PREFIX = 'migration ';

/** What a migration is called where actions are listed by their method. */
export const methodOf = ({ name }: Migration): string => PREFIX + name;

export const isMigration = (method: string): boolean => method.startsWith(PREFIX);

/** An action or a migration, as the start of a sentence. */
export const subjectOf = (method: string): string => `The ${isMigration(method) ? '' : 'action '}${method}`;

/** The migrations that the ledger does not have, in order. */
export function unrecordedMigrations(entries: Entries, { name, migrations = [] }: ActivePackage): Migration[] {
  const done = new Set(entries.get(name)?.migrations);
  return migrations.filter((each) => !done.has(each.name));
}

/**
 * Those that may run now, which takes a ledger that has this very version as set up. So none is due while a pre-boot
 * action is put off, after an uninstall by command, or in a process that is behind its fleet.
 */
export function dueMigrations(entries: Entries, pkg: ActivePackage): Migration[] {
  const entry = pkg.migrations && entries.get(pkg.name);
  const isSetUp = entry?.state === 'installed' && entry.version === pkg.version && (entry.setUp || !pkg.actionManager);
  return isSetUp ? unrecordedMigrations(entries, pkg) : [];
}
