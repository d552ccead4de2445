import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { writeFailed } from '../files/write-files.js';
import { makeWorkFolder } from '../files/make-work-folder.js';
import { LOCK_DIR } from '../files/work-folder.js';
import { Claims, HEARTBEAT } from './claims.js';
import { newHolder, waitForLock, type Holder } from './holder.js';

// A process that wants the lock makes an empty file, its claim, and then lists the folder. It has the lock if no other
// live claim is there; otherwise it takes its own back and tries later. A dead claim is deleted by its unique name, so
// two processes that find one at the same time cannot delete each other's.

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

/** Where threads are forbidden there is no heartbeat, and only processes that can see this one know that it lives. */
function startHeartbeat(claim: string): Worker | undefined {
  try {
    const worker = new Worker(BEAT, { eval: true, workerData: claim, execArgv: [], env: {} });
    worker.on('error', () => undefined).unref();
    return worker;
  } catch {
    return undefined;
  }
}

function hold(claim: string, holder: Holder): HeldLock {
  let heartbeat: Worker | undefined;
  return {
    holder,
    keepAlive: () => void (heartbeat ??= startHeartbeat(claim)),
    isHeld: () => fs.existsSync(claim),
    release: async () => {
      fs.rmSync(claim, { force: true });
      await fs.promises.rmdir(dirname(claim)).catch(() => undefined);
      // Not awaited: on Bun 1.3 that never settles for a thread that is still starting.
      void heartbeat?.terminate();
    },
  };
}

function inLockFolder<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw writeFailed(LOCK_DIR, cause);
  }
}

/** One try, to be repeated: gives the lock, or whoever is in the way. */
function prepareAttempt(projectDir: string): { lock: HeldLock; attempt: () => Holder | undefined } {
  const folder = join(projectDir, LOCK_DIR);
  inLockFolder(() => makeWorkFolder(projectDir));
  const claims = inLockFolder(() => new Claims(folder));
  const holder = newHolder();
  const name = claims.nameFor(holder);
  const attempt = (): Holder | undefined => {
    const before = claims.findRival();
    if (before !== undefined) return before;
    claims.make(name);
    let isWon = false;
    try {
      const rival = claims.findRival(name);
      isWon = rival === undefined;
      return rival;
    } finally {
      if (!isWon) claims.remove(name);
    }
  };
  return { lock: hold(join(folder, name), holder), attempt: () => inLockFolder(attempt) };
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
