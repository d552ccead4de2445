import type { Client, CustomTypesConfig, QueryResult } from 'pg';
import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { secrets } from '../../../support/errors/secrets.js';
import { messageOf } from '../../../support/errors/thrown.js';
import { failedPeer, missingPeer } from '../../../support/modules/failed-peer.js';

export interface Connection {
  /** The URL's `bundleboot_app` parameter. */
  app: string | undefined;
  /** The rows of the last statement. After one failure every query fails, since the lock may have gone with it. */
  query<Row>(text: string, values?: unknown[]): Promise<Row[]>;
  close(): Promise<void>;
}

const CONNECT_TIMEOUT = 10_000;
const QUERY_TIMEOUT = 30_000;

const OID = { bool: 16, int4: 23, float8: 701, jsonb: 3802 };
const PARSERS: Record<number, (text: string) => unknown> = {
  [OID.bool]: (text) => text === 't',
  [OID.int4]: Number,
  [OID.float8]: Number,
  [OID.jsonb]: JSON.parse,
};
/** The driver's own parsers are global, and the app may have replaced them. */
const TYPES: CustomTypesConfig = { getTypeParser: (oid: number) => PARSERS[oid] ?? String };

/** A whole address up to its first parameter. An `@` after that belongs to a value, as in `@acme/shop`. */
const BEFORE_PARAMETERS = /^\w+:\/\/([^/?#]*@)?(\[[^\]]*\]|[^/?#:@]*)(:\d+)?(\/[^/?#@]*\?\w+|\?[a-z_]{4,})=/;

/** The setting's URL. No error here quotes it. */
function readUrl(setting: unknown): string {
  const variable = typeof setting === 'string' ? /^%env\((\w+)\)%$/.exec(setting)?.[1] : undefined;
  const url = variable === undefined ? setting : process.env[variable];
  if (variable !== undefined && typeof url === 'string') secrets.add(url, `%env(${variable})%`, false);
  if (typeof url === 'string' && /^postgres(ql)?:\/\//.test(url)) return url;
  if (variable !== undefined && !url) {
    throw new BundlebootError(
      'ENV_NOT_FOUND',
      `The "ledger" setting needs the environment variable ${variable}, which is not set.`,
      {
        fix: `Set ${variable} to a postgres:// URL. Where no database is at hand, as in an image build, use "bundleboot sync --no-actions".`,
      },
    );
  }
  const what = variable === undefined ? 'The "ledger" setting' : `The environment variable ${variable}`;
  throw new BundlebootError('INVALID_SETTINGS', `${what} is no postgres:// URL.`, {
    fix: 'Write it as postgres://user:password@host:5432/database.',
  });
}

/** A password with a raw `/`, `?` or `#` makes part of itself pass for the host or database, which errors would quote. */
function refuseRawPassword(url: string): void {
  if (BEFORE_PARAMETERS.test(url)) return;
  const [, userInfo = ''] = /^[^/]*\/\/(.*)@/s.exec(url) ?? [];
  if (!/^[^/?#]*:.*[/?#]/s.test(userInfo)) return;
  throw new BundlebootError(
    'INVALID_SETTINGS',
    "The password in the ledger's URL has a character that a URL reserves.",
    {
      fix: 'Percent-encode it: %2F for "/", %3F for "?", %23 for "#" and %40 for "@".',
    },
  );
}

async function importPg(): Promise<typeof import('pg')> {
  try {
    return await import('pg');
  } catch (cause) {
    return failedPeer('pg', cause);
  }
}

export async function connect(setting: unknown): Promise<Connection> {
  const url = readUrl(setting);
  refuseRawPassword(url);
  const { default: pg } = await importPg();
  if (typeof pg?.Client !== 'function') missingPeer('pg');
  let client: Client | undefined;
  let lost: unknown;
  // The driver's error is not kept as the cause: it may hold the URL.
  const unavailable = (error: unknown): BundlebootError => {
    const password = client?.password;
    const text = messageOf(lost ?? error);
    const reason = typeof password === 'string' && password !== '' ? text.replaceAll(password, '***') : text;
    return new BundlebootError('LEDGER_UNAVAILABLE', `The PostgreSQL ledger cannot be used: ${reason}`, {
      fix: 'Check the "ledger" setting and the database, and boot again. An action that was not recorded runs again.',
    });
  };
  const close = async (): Promise<void> => client?.end().catch(() => undefined);
  try {
    const timeouts = { connectionTimeoutMillis: CONNECT_TIMEOUT, query_timeout: QUERY_TIMEOUT };
    client = new pg.Client({ connectionString: url, keepAlive: true, types: TYPES, ...timeouts });
    await client.on('error', (error) => (lost ??= error)).connect();
  } catch (error) {
    await close();
    throw unavailable(error);
  }
  const connected = client;
  return {
    app: new URLSearchParams(url.split('?')[1]).get('bundleboot_app') ?? undefined,
    query: async <Row>(text: string, values?: unknown[]) => {
      if (lost !== undefined) throw unavailable(lost);
      try {
        const results: QueryResult | QueryResult[] = await connected.query(text, values);
        return [results].flat().at(-1)!.rows as Row[];
      } catch (error) {
        throw unavailable((lost ??= error));
      }
    },
    close,
  };
}
