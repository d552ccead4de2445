import { newHolder, waitForLock } from '../../../src/support/process-lock/holder.js';
import { expectError } from '../../helpers/project.js';

describe('waitForLock()', () => {
  it("takes a holder with its parent's id for that parent only where the id means the same", async () => {
    const parent = { ...newHolder(), id: 'other', pid: process.ppid, since: 0 };
    let isHeld = true;
    const namesake = waitForLock(
      () => (isHeld ? { ...parent, space: 'elsewhere' } : undefined),
      () => {},
    );
    await expectError(
      waitForLock(
        () => parent,
        () => {},
      ),
      'NESTED_BOOT',
      `process ${process.ppid}`,
    );
    setTimeout(() => (isHeld = false), 300);
    await namesake;
  });
});
