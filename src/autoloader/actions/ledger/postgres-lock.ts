import { hash } from 'node:crypto';
import { newHolder, parseHolder, waitForLock, type Holder } from '../../../support/process-lock/holder.js';
import type { Connection } from './postgres-connection.js';

/** The first half of every advisory lock's key. The second is 0 for making the table, or else names a scope. */
export const LOCK_CLASS = 0x62626f6f;

export type Scope = [app: string, environment: string];

export interface PostgresLock {
  holder: Holder;
  /** Makes what was written under the lock last, and keeps the lock. */
  commit(): Promise<void>;
  release(): Promise<void>;
}

/**
 * Whatever the database's default, each statement sees what the last holder wrote, and no snapshot is kept between
 * statements: an action's CREATE INDEX CONCURRENTLY would wait for it. With these settings the server notices a vanished
 * host within about 25 seconds, and does not end a transaction that idles in an action.
 */
const begin = ({ id }: Holder): string => `
  BEGIN ISOLATION LEVEL READ COMMITTED;
  SELECT set_config(name, wanted, true) FROM pg_settings JOIN (VALUES
    ('application_name', '${id}'), ('idle_in_transaction_session_timeout', '0'), ('transaction_timeout', '0'),
    ('tcp_keepalives_idle', '10'), ('tcp_keepalives_interval', '5'), ('tcp_keepalives_count', '3')
  ) AS settings (name, wanted) USING (name)`;

/**
 * Takes an advisory lock inside a transaction, since a pooler may lend a session to others as soon as none is open. The
 * same transaction writes, so a process that has lost the lock cannot record anything. Version 0.1 locks the same key
 * for its session, and the two kinds exclude each other.
 */
export async function lockScope(
  connection: Connection,
  scope: Scope,
  warn: (message: string) => void,
): Promise<PostgresLock> {
  const holder = newHolder();
  const scopeId = hash('sha256', JSON.stringify(scope), 'buffer').readUInt32BE() >>> 1 || 1;
  const key = `${LOCK_CLASS}, ${scopeId}`;
  const isThisLock = `locktype = 'advisory' AND granted AND (classid, objid) = (${key})`;
  // A pooler may hand out the very session in which version 0.1 holds the lock, and there it would be granted again.
  const tryLock = `
    SELECT CASE WHEN EXISTS (SELECT FROM pg_locks WHERE ${isThisLock} AND pid = pg_backend_pid()) THEN false
    ELSE pg_try_advisory_xact_lock(${key}) END AS won`;
  const findHolder = `
    SELECT application_name AS name FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE ${isThisLock} AND datname = current_database()`;
  // The session bridges the gap between two transactions. As this is one message, a pooler never sees that gap.
  const commit = `
    SELECT pg_advisory_lock(${key}); COMMIT;
    ${begin(holder)}; SELECT pg_advisory_xact_lock(${key}); SELECT pg_advisory_unlock(${key})`;

  await waitForLock(async (): Promise<Holder | undefined> => {
    const [row] = await connection.query<{ won: boolean }>(`${begin(holder)}; ${tryLock}`);
    if (row!.won) return undefined;
    const [session] = await connection.query<{ name: string | null }>(`ROLLBACK; ${findHolder}`);
    return parseHolder(session?.name ?? '') ?? { id: '?', pid: 0, since: 0, host: '', space: '' };
  }, warn);
  return {
    holder,
    commit: async () => void (await connection.query(commit)),
    // If the connection has failed, closing it ends the transaction.
    release: async () => void (await connection.query('ROLLBACK').catch(() => undefined)),
  };
}
