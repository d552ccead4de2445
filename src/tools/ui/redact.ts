import { loadConfig } from '../../autoloader/config/load-config.js';
import { makePlan } from '../../autoloader/plan/make-plan.js';
import { loadDotenv } from '../../autoloader/project/dotenv.js';
import { Secrets } from '../../support/errors/secrets.js';
import { isolateEnv } from './isolate-env.js';
import { projectOf, type Site } from './site.js';

export type Redact = (text: string) => string;

const SECRET_NAME = /SECRET|TOKEN|PASSW|CREDENTIAL|_KEY|_AUTH|DSN|DATABASE|^PG/i;
/** They hold the app's own names and folders, without which no message could be read. */
const PLAIN_NAME = /^(?:npm_\w+|(?:OLD)?PWD|INIT_CWD|HOME|USER\w*|LOGNAME|TE?MP\w*|_)$/i;
const MASK = '***';

const LONG = 8;

/** Whatever is broken here is reported by the view that needs it. */
async function orNothing<T>(read: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch {
    return undefined;
  }
}

/** Shows the placeholder for each of these values, and hides the password of any URL. */
export function redactorFor(values: [placeholder: string, value: string][]): Redact {
  const secrets = new Secrets();
  for (const [placeholder, value] of values) secrets.add(value, placeholder, true);
  return (text) => secrets.conceal(text).replace(/(:\/\/[^\s:/@]*:)\S*@/g, `$1${MASK}@`);
}

/**
 * For errors and the output of commands, which may quote anything. A short value, such as that of `CI=true`, is hidden
 * only if it is the app's: from a `.env` file, named by the config or the settings, or named like a secret.
 */
export async function createRedactor(site: Site): Promise<Redact> {
  const project = await orNothing(() => projectOf(site));
  const config = await orNothing(async () => {
    const { reader, plan } = await makePlan(projectOf(site));
    return (await loadConfig(reader, plan.sources)).values;
  });
  const placeholders = JSON.stringify([project?.settings, config]).matchAll(/%env\((?:[^():]*:)*([\w.-]+)\)%/g);
  const named = new Set([...placeholders].map(([, name]) => name));
  const env = await orNothing(() =>
    isolateEnv(() => (loadDotenv(site.dir, site.environment, () => {}), { ...process.env })),
  );
  const isApps = (name: string): boolean =>
    named.has(name) || SECRET_NAME.test(name) || !Object.hasOwn(process.env, name);
  const secrets = Object.entries(env ?? process.env).flatMap(([name, value = '']): [string, string][] => {
    if (name === 'APP_ENV' || name === 'NODE_ENV') return [];
    return isApps(name) || (value.length >= LONG && !PLAIN_NAME.test(name)) ? [[`%env(${name})%`, value]] : [];
  });
  const ledger: unknown = project?.settings.ledger;
  return redactorFor(typeof ledger === 'string' && !ledger.startsWith('%') ? [...secrets, [MASK, ledger]] : secrets);
}
