import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { refuseNewerFormat } from '../../../support/files/stored-format.js';
import type { Project } from '../../project/locate.js';
import { formatOf, isLedgerEntry, isLedgerFormat, LEDGER_FORMAT, type Entries } from './entry.js';
import type { EntryChanges, Ledger, LedgerLock } from './ledger.js';
import { connect, type Connection } from './postgres-connection.js';
import { lockScope, type Scope } from './postgres-lock.js';
import { ensureTable, hasTable, refuseHiddenRows } from './postgres-table.js';
import { compareVersions } from './version-order.js';

const SAVE = `
  WITH changes AS (SELECT * FROM jsonb_to_recordset($3::jsonb) AS rows (package text, format integer, entry jsonb)),
  forgotten AS (
    DELETE FROM bundleboot_ledger WHERE app = $1 AND environment = $2
    AND package IN (SELECT package FROM changes WHERE entry IS NULL)
  )
  INSERT INTO bundleboot_ledger (app, environment, package, format_version, entry)
  SELECT $1, $2, package, format, entry FROM changes WHERE entry IS NOT NULL
  ON CONFLICT (app, environment, package) DO UPDATE
  SET format_version = excluded.format_version, entry = excluded.entry, changed_at = now()`;

const READ = `
  SELECT package, format_version, entry, extract(epoch FROM now() - changed_at)::float8 AS age
  FROM bundleboot_ledger WHERE app = $1 AND environment = $2`;

interface Row {
  package: string;
  format_version: number;
  entry: unknown;
  age: number;
}

/** `age` is the number of seconds since the latest change. */
async function read(connection: Connection, scope: Scope): Promise<{ entries: Entries; age: number }> {
  const entries: Entries = new Map();
  const rows = (await hasTable(connection)) ? await connection.query<Row>(READ, scope) : [];
  if (rows.length === 0) await refuseHiddenRows(connection, scope);
  for (const { package: name, format_version: format, entry } of rows) {
    const what = 'Its row in the table bundleboot_ledger';
    refuseNewerFormat(format, LEDGER_FORMAT, what, { package: name });
    if (!isLedgerFormat(format) || !isLedgerEntry(entry)) {
      const fix = "Restore the row from a backup. If you delete it instead, the package's install actions run again.";
      throw new BundlebootError('INVALID_LEDGER', `${what} is damaged.`, { package: name, fix });
    }
    entries.set(name, entry);
  }
  return { entries, age: Math.min(...rows.map(({ age }) => age)) };
}

async function lock(connection: Connection, scope: Scope, warn: (message: string) => void): Promise<LedgerLock> {
  await ensureTable(connection);
  const held = await lockScope(connection, scope, warn);
  return {
    holder: held.holder,
    keepAlive: () => undefined,
    confirm: async () => void (await connection.query('SELECT 1')),
    save: async (changes: EntryChanges) => {
      const stored = [...changes].map(([name, entry]) => ({ package: name, format: entry && formatOf(entry), entry }));
      await connection.query(SAVE, [...scope, JSON.stringify(stored)]);
      await held.commit();
    },
    release: () => held.release(),
  };
}

export async function openPostgresLedger({ name, environment, settings }: Project): Promise<Ledger> {
  const connection = await connect(settings.ledger);
  const app = connection.app ?? name;
  if (!app) {
    await connection.close();
    const problem = 'The app has no name, which the PostgreSQL ledger needs to tell it from other apps.';
    throw new BundlebootError('INVALID_SETTINGS', problem, { file: 'package.json', fix: 'Add a "name".' });
  }
  const scope: Scope = [app, environment];
  let isRecent = false;
  return {
    isShared: true,
    // Versions that cannot be compared count as behind: otherwise two instances would update to each other's in turn.
    isBehind: (version, recorded) => version !== recorded && compareVersions(version, recorded) <= 0,
    cannotOrder: (version, recorded) => version !== recorded && compareVersions(version, recorded) === 0,
    read: async () => {
      const { entries, age } = await read(connection, scope);
      isRecent = age < process.uptime();
      return entries;
    },
    isRecent: () => isRecent,
    lock: (warn) => lock(connection, scope, warn),
    close: () => connection.close(),
  };
}
