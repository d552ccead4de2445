import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import type { Connection } from './postgres-connection.js';
import { LOCK_CLASS, type Scope } from './postgres-lock.js';

const TABLE =
  'bundleboot_ledger (app text NOT NULL, environment text NOT NULL, package text NOT NULL, ' +
  'format_version integer NOT NULL, entry jsonb NOT NULL, changed_at timestamptz NOT NULL DEFAULT now(), ' +
  'PRIMARY KEY (app, environment, package))';

// The catalog lists tables whatever the role may do with them.
const FIND_TABLES = `
  SELECT format('%I.%I', nspname, relname) AS name, current_user::text AS role,
    coalesce(class.oid = to_regclass('bundleboot_ledger'), false) AS "isInUse",
    has_schema_privilege(relnamespace, 'USAGE') AND has_table_privilege(class.oid, 'SELECT') AS "isGranted",
    row_security_active(class.oid) AS "isFiltered"
  FROM pg_class class JOIN pg_namespace ON pg_namespace.oid = relnamespace
  WHERE relname = 'bundleboot_ledger' AND relkind IN ('r', 'p') AND relpersistence <> 't' ORDER BY nspname`;

interface Table {
  /** With its schema, quoted. */
  name: string;
  role: string;
  isInUse: boolean;
  isGranted: boolean;
  isFiltered: boolean;
}

export async function hasTable(connection: Connection): Promise<boolean> {
  const [row] = await connection.query<{ found: boolean }>(
    "SELECT to_regclass('bundleboot_ledger') IS NOT NULL AS found",
  );
  return row!.found;
}

export async function ensureTable(connection: Connection): Promise<void> {
  if (await hasTable(connection)) return;
  // Two statements in one query are one transaction. The lock is needed because IF NOT EXISTS can race.
  await connection.query(`SELECT pg_advisory_xact_lock(${LOCK_CLASS}, 0); CREATE TABLE IF NOT EXISTS ${TABLE}`);
}

const outOfReach = (problem: string, fix: string): BundlebootError =>
  new BundlebootError('LEDGER_UNAVAILABLE', `${problem} Going on could run every install action again.`, { fix });

/** Call when the scope has no rows: it fails unless that is because the app is new here. */
export async function refuseHiddenRows(connection: Connection, scope: Scope): Promise<void> {
  const tables = await connection.query<Table>(FIND_TABLES);
  for (const { name } of tables.filter(({ isInUse, isGranted }) => !isInUse && isGranted)) {
    const rows = await connection.query(`SELECT FROM ${name} WHERE app = $1 AND environment = $2 LIMIT 1`, scope);
    if (rows.length === 0) continue;
    throw outOfReach(
      `The ledger of ${scope.join(' in ')} is in the table ${name}, to which this connection's search_path does not lead.`,
      'Put that schema first in the search_path. If this is another deployment, give it its own "bundleboot_app" in the URL.',
    );
  }
  // Once the search_path leads to a table, one that is closed to this role is taken to be somebody else's.
  const inUse = tables.find(({ isInUse }) => isInUse);
  const closed = (inUse ? [inUse] : tables).find(({ isGranted, isFiltered }) => !isGranted || isFiltered);
  if (closed === undefined) return;
  const { name, role, isGranted } = closed;
  const [problem, fix] = isGranted
    ? ['Row-level security may hide from', 'Connect as its owner, or disable row-level security on it.']
    : ['Missing privileges hide from', 'Grant the role USAGE on its schema, and all privileges on the table.'];
  const startAnew = inUse ? '' : ` If it belongs to another app, make one for this app: CREATE TABLE ${TABLE}`;
  throw outOfReach(`${problem} the role "${role}" the rows of the ledger ${name}.`, fix + startAnew);
}
