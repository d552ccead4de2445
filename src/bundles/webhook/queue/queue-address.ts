import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Container } from '../../../kernel/index.js';
import { parseJson } from '../parsing/read-request.js';
import type { Settings } from '../settings.js';
import { fieldsOf, reasonOf, textOf } from '../values.js';

/** Where the events wait. */
export interface QueueAddress {
  url: string;
  name: string;
  /** What went wrong, without the password. Redis's errors are never passed on: they hold the failed command. */
  explain: (error: unknown) => string;
}

function packageName(container: Container): string | undefined {
  try {
    const file = join(container.getParameter<string>('kernel.project_dir'), 'package.json');
    return textOf(fieldsOf(parseJson(readFileSync(file))).name);
  } catch {
    return undefined;
  }
}

/** Apps and environments that share a Redis must not take each other's events. */
function defaultName(container: Container, { fault }: Settings): string {
  const app = packageName(container);
  if (app !== undefined)
    return `webhook.${app}.${container.getParameter<string>('kernel.environment')}`.replaceAll(':', '_');
  const fix = 'Set it to a name that no other app on this Redis has.';
  throw fault(['queue_name'], 'is needed, since package.json has no "name".', fix);
}

function readUrl(url: string): { host: string; passwords: string[] } | undefined {
  try {
    const { host, password, pathname, searchParams, hash } = new URL(url);
    if (!/^rediss?:\/\//.test(url) || host === '' || hash !== '' || !/^\/?\d*$/.test(pathname)) return undefined;
    // ioredis takes a database that is no number for 0.
    if (!searchParams.getAll('db').every((db) => /^\d*$/.test(db))) return undefined;
    return { host, passwords: [password, decodeURIComponent(password), searchParams.get('password') ?? ''] };
  } catch {
    return undefined;
  }
}

export function readQueueAddress(container: Container, settings: Settings): QueueAddress {
  const url = settings.queue!.trim();
  const parts = readUrl(url);
  if (parts === undefined) {
    const fix = 'Write redis://user:password@host:6379/0, or rediss:// for TLS. Percent-encode signs in the password.';
    throw settings.fault(['queue'], 'is no Redis URL.', fix);
  }
  const hide = (text: string): string =>
    parts.passwords.filter(Boolean).reduce((rest, password) => rest.replaceAll(password, '***'), text);
  return {
    url,
    name: settings.queue_name ?? defaultName(container, settings),
    explain: (error) => `The webhook queue at ${parts.host} is unavailable: ${hide(reasonOf(error))}`,
  };
}
