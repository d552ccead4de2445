import * as fs from 'node:fs';
import { join } from 'node:path';
import { isMainThread, Worker } from 'node:worker_threads';
import { codeOf } from '../errors/thrown.js';
import { statOf } from '../files/stamp.js';
import { writeFailed } from '../files/write-files.js';
import { makeWorkFolder } from '../project/make-work-folder.js';
import { LOCK_DIR } from '../project/work-folder.js';
import { newHolder, parseHolder, waitForLock, type Holder } from './holder.js';
import { pidSpace, processExists, processFacts } from './processes.js';

// A process that wants the lock makes an empty file, its claim, and then lists the folder. It has the lock if no other
// live claim is there; otherwise it takes its own back and tries later. A dead claim is deleted by its unique name, so
// two processes that find one at the same time cannot delete each other's.

const HEARTBEAT = 1000;
const SILENCE_MEANS_DEAD = 10_000;

const BEAT = `
  const { utimesSync } = process.getBuiltinModule('node:fs');
  const { workerData } = process.getBuiltinModule('node:worker_threads');
  setInterval(() => { try { utimesSync(workerData, new Date(), new Date()); } catch {} }, ${HEARTBEAT});`;

export interface HeldLock {
  holder: Holder;
  /** Call before slow work: starts a heartbeat on another thread, which a blocked event loop does not stop. */
  keepAlive(): void;
  /** Whether the lock is still this process's. */
  isHeld(): boolean;
  release(): Promise<void>;
}

/** Asks the system where it can answer. For a process in another container or on another host, the heartbeat tells. */
function isAlive(claim: string, { pid }: Holder, space: string | undefined, startTime: string | undefined): boolean {
  if (space === pidSpace()) {
    const facts = processFacts(pid);
    if (!processExists(pid) || facts?.isZombie) return false;
    if (facts !== undefined && startTime) return facts.startTime === startTime;
  }
  return Date.now() - (statOf(claim)?.mtimeMs ?? 0) < SILENCE_MEANS_DEAD;
}

/** Deletes dead claims, and returns the oldest live one besides `own`. */
function findRival(folder: string, own?: string): Holder | undefined {
  let names: string[] = [];
  try {
    names = fs.readdirSync(folder);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
  }
  const rivals = names.flatMap((name) => {
    const [id, space, startTime] = name.split('~');
    const holder = name === own ? undefined : parseHolder(id!);
    if (holder === undefined || isAlive(join(folder, name), holder, space, startTime)) return holder ?? [];
    fs.rmSync(join(folder, name), { force: true });
    return [];
  });
  return rivals.sort((a, b) => a.since - b.since)[0];
}

function makeClaim(folder: string, name: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      fs.mkdirSync(folder, { recursive: true });
      return fs.writeFileSync(join(folder, name), '');
    } catch (error) {
      // The last holder has just removed the folder.
      if (codeOf(error) !== 'ENOENT' || attempt === 100) throw error;
    }
  }
}

function hold(folder: string, name: string, holder: Holder): HeldLock {
  const claim = join(folder, name);
  let heartbeat: Worker | undefined;
  return {
    holder,
    keepAlive: () => {
      heartbeat ??= new Worker(BEAT, { eval: true, workerData: claim, execArgv: [], env: {} }).on(
        'error',
        () => undefined,
      );
      heartbeat.unref();
    },
    isHeld: () => fs.existsSync(claim),
    release: async () => {
      fs.rmSync(claim, { force: true });
      await fs.promises.rmdir(folder).catch(() => undefined);
      await heartbeat?.terminate();
    },
  };
}

/** One try, to be repeated: gives the lock, or whoever is in the way. */
function prepareAttempt(projectDir: string): { lock: HeldLock; attempt: () => Holder | undefined } {
  const folder = join(projectDir, LOCK_DIR);
  const holder = newHolder();
  // A worker thread can end while its process lives on, so it gives no start time and is judged by its heartbeat.
  const name = [holder.id, pidSpace(), isMainThread ? (processFacts(process.pid)?.startTime ?? '') : ''].join('~');
  const attempt = (): Holder | undefined => {
    try {
      makeWorkFolder(projectDir);
      const before = findRival(folder);
      if (before !== undefined) return before;
      makeClaim(folder, name);
      const rival = findRival(folder, name);
      if (rival !== undefined) fs.rmSync(join(folder, name), { force: true });
      return rival;
    } catch (cause) {
      throw writeFailed(LOCK_DIR, cause);
    }
  };
  return { lock: hold(folder, name, holder), attempt };
}

/** The lock over a project's published files and its ledger on disk. */
export async function acquireFileLock(projectDir: string, warn: (message: string) => void): Promise<HeldLock> {
  const { lock, attempt } = prepareAttempt(projectDir);
  await waitForLock(attempt, warn);
  return lock;
}

/** The same lock, if nobody has it. */
export function tryFileLock(projectDir: string): HeldLock | undefined {
  const { lock, attempt } = prepareAttempt(projectDir);
  return attempt() === undefined ? lock : undefined;
}
