import { hash } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { codeOf } from '../errors/thrown.js';
import { parseHolder, type Holder } from './holder.js';
import { pidSpace, processExists, processFacts } from './processes.js';

export const HEARTBEAT = 1000;
const SILENCE_MEANS_DEAD = 10_000;
/** Hosts that share a disk need not agree on the time, so a claim that looks old is still watched for a few beats. */
const WATCH_OLD_CLAIM = 3 * HEARTBEAT;
const OLDER_THAN_ANY_CLOCK_ERROR = 24 * 3600_000;

/** While another process deletes a folder or a file, Windows answers EPERM and NFS ESTALE. Both pass at once. */
function patiently<T>(look: () => T): T | undefined {
  for (let attempt = 1; ; attempt++) {
    try {
      return look();
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      if (!['EPERM', 'ESTALE'].includes(codeOf(error) ?? '') || attempt === 10) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, attempt * 5);
    }
  }
}

/** The claims in a lock's folder, as one process sees them. A claim is an empty file that its name describes. */
export class Claims {
  readonly #folder: string;
  /** Where a process id is enough to judge a claim. In a copy of the folder it is not: its owner never releases that. */
  readonly #space: string;
  /** By name: the last heartbeat seen, and when. */
  readonly #beats = new Map<string, { mtimeMs: number; seenAt: number }>();

  constructor(folder: string) {
    this.#folder = folder;
    const real = join(fs.realpathSync(dirname(folder)), basename(folder));
    this.#space = hash('sha1', [pidSpace(), real].join()).slice(0, 10);
  }

  /** A worker thread can end while its process lives on, so it gives no start time and is judged by its heartbeat. */
  nameFor(holder: Holder): string {
    return [holder.id, this.#space, isMainThread ? (processFacts(process.pid)?.startTime ?? '') : ''].join('~');
  }

  make(name: string): void {
    for (let attempt = 1; ; attempt++) {
      try {
        fs.mkdirSync(this.#folder, { recursive: true });
        return fs.writeFileSync(join(this.#folder, name), '');
      } catch (error) {
        // The last holder has just removed the folder. Each system has its own word for that.
        const codes = ['ENOENT', 'EINVAL', 'ESTALE', ...(process.platform === 'win32' ? ['EPERM'] : [])];
        if (!codes.includes(codeOf(error) ?? '') || attempt === 100) throw error;
      }
    }
  }

  remove(name: string): void {
    patiently(() => fs.rmSync(join(this.#folder, name), { force: true }));
  }

  /** Deletes dead claims, and returns the oldest live one besides `own`. */
  findRival(own?: string): Holder | undefined {
    const rivals = (patiently(() => fs.readdirSync(this.#folder)) ?? []).flatMap((name) => {
      const holder = name === own ? undefined : parseHolder(name.split('~')[0]!);
      // One that was just taken back must not be deleted: its owner may be making it again.
      const stats = holder && patiently(() => fs.statSync(join(this.#folder, name)));
      if (holder === undefined || stats === undefined) return [];
      if (this.#isAlive(name, holder, stats.mtimeMs)) return holder;
      this.remove(name);
      return [];
    });
    return rivals.sort((a, b) => a.since - b.since)[0];
  }

  /** Asks the system where it can answer. For a process in another container or on another host, the heartbeat tells. */
  #isAlive(name: string, { pid }: Holder, mtimeMs: number): boolean {
    const [, space, startTime] = name.split('~');
    if (space === this.#space) {
      const facts = processFacts(pid);
      if (!processExists(pid) || facts?.isZombie) return false;
      if (facts !== undefined && startTime) return facts.startTime === startTime;
    }
    const now = performance.now();
    if (this.#beats.get(name)?.mtimeMs !== mtimeMs) this.#beats.set(name, { mtimeMs, seenAt: now });
    const age = Date.now() - mtimeMs;
    const patience = age > SILENCE_MEANS_DEAD ? WATCH_OLD_CLAIM : SILENCE_MEANS_DEAD;
    return age < OLDER_THAN_ANY_CLOCK_ERROR && now - this.#beats.get(name)!.seenAt < patience;
  }
}
