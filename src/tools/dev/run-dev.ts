import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Project } from '../../autoloader/project/locate.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { statOf } from '../../support/files/stamp.js';
import { LOCK_DIR } from '../../support/files/work-folder.js';
import { Claims } from '../../support/process-lock/claims.js';
import { entryOf } from '../entry.js';
import { CHANGING_DIR } from '../packages/package-change.js';
import { AppProcess } from './app-process.js';
import { Changes } from './changes.js';

const TICK_MS = 20;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const WAITING = 'Waiting for a change.';

export interface DevOptions {
  /** Reads the settings afresh. */
  locate: () => Project;
  /** Without the values of `.env`, which each start of the app reads for itself. */
  env: NodeJS.ProcessEnv;
  say: (line: string) => void;
  warn: (message: string) => void;
  report: (error: unknown) => void;
}

function requireEntry(project: Project): string {
  const entry = entryOf(project);
  if (entry !== undefined) return entry;
  throw new BundlebootError('INVALID_SETTINGS', '"bundleboot dev" runs the "entry" setting, which is not set.', {
    file: 'package.json',
    fix: 'Name the file that starts the app, as in "bundleboot": { "entry": "app.js" }.',
  });
}

/** Tells whether any live process has a claim in the folder. */
function watchClaims(folder: string): () => boolean {
  let claims: Claims | undefined;
  return () => statOf(folder) !== undefined && (claims ??= new Claims(folder)).findRival() !== undefined;
}

/** Runs the app, and runs it again after each change, until a signal says to stop. */
export async function runDev({ locate, env, say, warn, report }: DevOptions): Promise<void> {
  const first = locate();
  // A file that is not there yet may be about to be compiled.
  if (first.settings.entry === undefined) requireEntry(first);
  const changes = new Changes(first, warn);
  // Publishing and actions with the ledger on disk hold the lock.
  const othersAtWork = [LOCK_DIR, CHANGING_DIR].map((folder) => watchClaims(join(first.dir, folder)));
  let app: AppProcess | undefined;
  let received: NodeJS.Signals | undefined;

  const start = async (): Promise<void> => {
    let project: Project | undefined;
    try {
      try {
        project = locate();
      } finally {
        await changes.reset(project);
      }
      const started = (app = new AppProcess(project.dir, requireEntry(project), env));
      void started.ended.then((how) => app === started && !received && say(`The app ended with ${how}. ${WAITING}`));
    } catch (error) {
      report(error);
      say(WAITING);
    }
  };
  const stop = (isTold?: boolean): Promise<void> | undefined => {
    const last = app;
    app = undefined;
    return last?.stop(isTold);
  };

  const receive = (signal: NodeJS.Signals): void => void (received ??= signal);
  for (const signal of SIGNALS) process.on(signal, receive);
  try {
    for (await start(); received === undefined; await setTimeout(TICK_MS)) {
      const change = app?.isInAction || othersAtWork.some((isAtWork) => isAtWork()) ? undefined : changes.find();
      if (change === undefined) continue;
      say(`${change} changed. Restarting.`);
      await stop();
      if (received === undefined) await start();
    }
  } finally {
    // A terminal sends Ctrl-C to the app too.
    await stop(received === 'SIGINT' && process.stdin.isTTY);
    await changes.close();
    for (const signal of SIGNALS) process.off(signal, receive);
  }
}
