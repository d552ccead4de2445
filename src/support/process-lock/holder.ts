import { AsyncLocalStorage } from 'node:async_hooks';
import cluster from 'node:cluster';
import { hash } from 'node:crypto';
import { hostname } from 'node:os';
import { BundlebootError } from '../errors/bundleboot-error.js';
import { pause } from '../files/write-files.js';
import { ACTION_SCOPE, actionScope } from './action-scope.js';
import { ancestorPids, pidSpace } from './processes.js';

/** A process that holds or wants a lock. Its `id` is short enough for a file name and a PostgreSQL session name. */
export interface Holder {
  id: string;
  /** 0 if it is not known. */
  pid: number;
  /** When it asked for the lock. */
  since: number;
  host: string;
  /** Stands for where `pid` is valid: containers may share a host name, and their ids repeat. */
  space: string;
}

/** Child processes and worker threads of an action inherit this, and so learn whose lock they must not wait for. */
const INHERITED = 'BUNDLEBOOT_ACTION_LOCKS';

const ownIds = new Set<string>();

const shortHostname = (): string =>
  hostname()
    .replace(/[^\w-]/g, '_')
    .slice(0, 28);

const ownSpace = (): string => hash('sha1', pidSpace()).slice(0, 6);

export function parseHolder(id: string): Holder | undefined {
  const match = /^(\d+)\.([a-z0-9]+)\.[a-z0-9]*\.([0-9a-f]+)\.([\w-]*)$/.exec(id);
  return match
    ? { id, pid: Number(match[1]), since: parseInt(match[2]!, 36), space: match[3]!, host: match[4]! }
    : undefined;
}

export function newHolder(): Holder {
  const id = [
    process.pid,
    Date.now().toString(36),
    Math.random().toString(36).slice(2, 8),
    ownSpace(),
    shortHostname(),
  ].join('.');
  ownIds.add(id);
  return parseHolder(id)!;
}

/** Runs an action so that any boot which it starts can tell. */
export async function runAsHolder<T>({ id }: Holder, action: () => Promise<T>): Promise<T> {
  const storage = ((globalThis as Record<symbol, unknown>)[ACTION_SCOPE] ??=
    new AsyncLocalStorage()) as AsyncLocalStorage<string[]>;
  const inherited = (): string[] => process.env[INHERITED]?.split(',') ?? [];
  const scope = [...actionScope(), id];
  process.env[INHERITED] = [...inherited(), id].join(',');
  try {
    return await storage.run(scope, action);
  } finally {
    scope.length = 0;
    const rest = inherited().filter((each) => each !== id);
    if (rest.length > 0) process.env[INHERITED] = rest.join(',');
    else delete process.env[INHERITED];
    // On Node.js 20 an enabled storage slows every promise in the process.
    if (!rest.some((each) => ownIds.has(each))) storage.disable();
  }
}

/** Whether the holder's action started this boot, and so cannot finish before it. */
function isWaitingForUs(holder: Holder, waited: number): boolean {
  if (actionScope().includes(holder.id)) return true;
  // A cluster's primary may fork while it boots; its workers can wait.
  if (ownIds.has(holder.id) || cluster.isWorker) return false;
  if (process.env[INHERITED]?.split(',').includes(holder.id)) return true;
  // A child that was given an environment of its own shows only by its descent.
  const startedUnderLock = Date.now() - process.uptime() * 1000 > holder.since;
  return waited > 2000 && startedUnderLock && holder.space === ownSpace() && ancestorPids().includes(holder.pid);
}

/** Repeats `attempt` until it reports no other holder, saying for whom it waits. */
export async function waitForLock(
  attempt: () => Holder | undefined | Promise<Holder | undefined>,
  warn: (message: string) => void,
): Promise<void> {
  let seen = { id: '', at: 0, told: false };
  for (let holder = await attempt(), round = 1; holder !== undefined; holder = await attempt(), round++) {
    if (holder.id !== seen.id) seen = { id: holder.id, at: Date.now(), told: false };
    const waited = Date.now() - seen.at;
    const who = holder.pid === 0 ? 'another process' : `process ${holder.pid} on ${holder.host}`;
    if (isWaitingForUs(holder, waited)) {
      throw new BundlebootError(
        'NESTED_BOOT',
        `An action of ${who} started this boot, which would wait for that action.`,
        {
          fix: 'Do the work in the action itself, or let the inner boot pass the option { actions: false }.',
        },
      );
    }
    if (waited >= 1000 && !seen.told) {
      warn(`Waiting for ${who}, which is publishing files or running actions.`);
      seen.told = true;
    }
    await pause(Math.min(round * 10, 150) * (0.5 + Math.random()));
  }
}
