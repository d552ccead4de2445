import { rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../support/errors/thrown.js';
import { trace } from '../../support/files/builtins.js';
import { WORK_DIR } from '../../support/files/work-folder.js';
import { Claims, HEARTBEAT } from '../../support/process-lock/claims.js';
import { newHolder } from '../../support/process-lock/holder.js';
import { interruptible } from '../child.js';

/** Has a claim of each `add` and `remove` that is under way. It shuts nobody out. */
export const CHANGING_DIR = `${WORK_DIR}/changing`;

/** An app that has never booted has no such folder, and gets none for this. */
function courteously(work: () => void): void {
  try {
    work();
  } catch (error) {
    trace('%s is not kept: %s', CHANGING_DIR, messageOf(error));
  }
}

/** Runs `work`, and has `bundleboot dev` wait for its end: a boot would set up a package that may yet be taken back. */
export async function changePackages<T>(projectDir: string, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const folder = join(projectDir, CHANGING_DIR);
  let withdraw = (): void => {};
  courteously(() => {
    const claims = new Claims(folder);
    const name = claims.nameFor(newHolder());
    claims.make(name);
    const heartbeat = setInterval(() => courteously(() => claims.make(name)), HEARTBEAT).unref();
    withdraw = () => {
      clearInterval(heartbeat);
      claims.remove(name);
      rmdirSync(folder);
    };
  });
  try {
    return await interruptible(work);
  } finally {
    courteously(withdraw);
  }
}
