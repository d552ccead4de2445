import { hash } from 'node:crypto';
import gt from 'semver/functions/gt.js';
import valid from 'semver/functions/valid.js';
import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { refuseNewerFormat } from '../../../support/files/stored-format.js';
import { newHolder, parseHolder, waitForLock, type Holder } from '../../../support/process-lock/holder.js';
import type { Project } from '../../project/locate.js';
import { isLedgerEntry, LEDGER_FORMAT, type Entries } from './entry.js';
import type { EntryChanges, Ledger, LedgerLock } from './ledger.js';
import { connect, type Connection } from './postgres-connection.js';

/** The first half of every advisory lock's key. The second is 0 for making the table, or else names a scope. */
const LOCK_CLASS = 0x62626f6f;

// Two statements in one query are one transaction. The lock is needed because IF NOT EXISTS can race.
const CREATE_TABLE = `
  SELECT pg_advisory_xact_lock(${LOCK_CLASS}, 0);
  CREATE TABLE IF NOT EXISTS bundleboot_ledger (
    app text NOT NULL,
    environment text NOT NULL,
    package text NOT NULL,
    format_version integer NOT NULL,
    entry jsonb NOT NULL,
    changed_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (app, environment, package)
  )`;

const SAVE = `
  WITH changes AS (SELECT key AS package, value AS entry FROM jsonb_each($3::jsonb)),
  forgotten AS (
    DELETE FROM bundleboot_ledger WHERE app = $1 AND environment = $2
    AND package IN (SELECT package FROM changes WHERE entry = 'null')
  )
  INSERT INTO bundleboot_ledger (app, environment, package, format_version, entry)
  SELECT $1, $2, package, ${LEDGER_FORMAT}, entry FROM changes WHERE entry <> 'null'
  ON CONFLICT (app, environment, package) DO UPDATE
  SET format_version = excluded.format_version, entry = excluded.entry, changed_at = now()`;

const READ = `
  SELECT package, format_version, entry, extract(epoch FROM now() - changed_at)::float8 AS age
  FROM bundleboot_ledger WHERE app = $1 AND environment = $2`;

const FIND_HOLDER = `
  SELECT application_name AS name FROM pg_locks JOIN pg_stat_activity USING (pid)
  WHERE locktype = 'advisory' AND granted AND classid = ${LOCK_CLASS} AND objid = $1 AND datname = current_database()`;

// The server then notices a vanished host within about 25 seconds, and does not end a session that idles in an action.
const TUNE_SESSION = `
  SELECT set_config(name, wanted, false) FROM pg_settings JOIN (VALUES
    ('application_name', $1), ('idle_session_timeout', '0'),
    ('tcp_keepalives_idle', '10'), ('tcp_keepalives_interval', '5'), ('tcp_keepalives_count', '3')
  ) AS settings (name, wanted) USING (name)`;

type Scope = [app: string, environment: string];

interface Row {
  package: string;
  format_version: number;
  entry: unknown;
  age: number;
}

async function hasTable(connection: Connection): Promise<boolean> {
  const [row] = await connection.query<{ found: boolean }>(
    "SELECT to_regclass('bundleboot_ledger') IS NOT NULL AS found",
  );
  return row!.found;
}

/** `age` is the number of seconds since the latest change. */
async function read(connection: Connection, scope: Scope): Promise<{ entries: Entries; age: number }> {
  const entries: Entries = new Map();
  const rows = (await hasTable(connection)) ? await connection.query<Row>(READ, scope) : [];
  for (const { package: name, format_version: format, entry } of rows) {
    const what = 'Its row in the table bundleboot_ledger';
    refuseNewerFormat(format, LEDGER_FORMAT, what, { package: name });
    if (format !== LEDGER_FORMAT || !isLedgerEntry(entry)) {
      const fix = "Restore the row from a backup. If you delete it instead, the package's install actions run again.";
      throw new BundlebootError('INVALID_LEDGER', `${what} is damaged.`, { package: name, fix });
    }
    entries.set(name, entry);
  }
  return { entries, age: Math.min(...rows.map(({ age }) => age)) };
}

/** The lock belongs to the session that also writes, so a process that has lost it cannot record anything. */
async function lock(connection: Connection, scope: Scope, warn: (message: string) => void): Promise<LedgerLock> {
  const holder = newHolder();
  const key = hash('sha256', JSON.stringify(scope), 'buffer').readUInt32BE() >>> 1 || 1;
  if (!(await hasTable(connection))) await connection.query(CREATE_TABLE);
  await connection.query(TUNE_SESSION, [holder.id]);
  await waitForLock(async (): Promise<Holder | undefined> => {
    const [row] = await connection.query<{ won: boolean }>(`SELECT pg_try_advisory_lock(${LOCK_CLASS}, $1) AS won`, [
      key,
    ]);
    if (row!.won) return undefined;
    const [session] = await connection.query<{ name: string | null }>(FIND_HOLDER, [key]);
    return parseHolder(session?.name ?? '') ?? { id: '?', pid: 0, since: 0, host: '', space: '' };
  }, warn);
  return {
    holder,
    keepAlive: () => undefined,
    confirm: async () => void (await connection.query('SELECT 1')),
    save: async (changes: EntryChanges) => {
      const stored = Object.fromEntries([...changes].map(([name, entry]) => [name, entry ?? null]));
      await connection.query(SAVE, [...scope, JSON.stringify(stored)]);
    },
    // If the connection is lost, so is the lock.
    release: () =>
      connection.query(`SELECT pg_advisory_unlock(${LOCK_CLASS}, $1)`, [key]).then(
        () => undefined,
        () => undefined,
      ),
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
    isBehind: (version, recorded) =>
      version !== recorded && !(valid(version) && (!valid(recorded) || gt(version, recorded))),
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
