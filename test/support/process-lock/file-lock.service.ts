import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import {
  BLOCK_AT_GATE,
  installActions,
  openGate,
  spawnBoot,
  takeJournal,
  untilBlocked,
} from '../../helpers/booting.js';
import { makeProject, repoRoot } from '../../helpers/project.js';

const ELSEWHERE = { node: ['--require', join(repoRoot, 'test/helpers/other-host.cjs')] };

describe('the lock on disk, over long waits', function () {
  this.timeout(240_000);
  let blocked;
  let killed;

  async function blockFor30Seconds() {
    const block = `Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30_000);`;
    const app = installActions(makeProject(), 'blog', { code: { install: `note('start'); ${block}` } });
    // Whoever gets the lock, half of the others can see its process and half only its heartbeat.
    const results = await Promise.all(
      Array.from({ length: 32 }, (_, index) => spawnBoot(app, index % 2 ? ELSEWHERE : {})),
    );
    return { results, journal: takeJournal(app) };
  }

  async function killElsewhere() {
    const app = installActions(makeProject(), 'blog', { only: ['install'], code: { install: BLOCK_AT_GATE } });
    const holder = spawnBoot(app, ELSEWHERE);
    process.kill(await untilBlocked(app), 'SIGKILL');
    await holder;
    // A clock that is ahead must not keep the claim alive.
    const [claim] = fs.readdirSync(app.path('.bundleboot/lock'));
    fs.utimesSync(app.path('.bundleboot/lock', claim), Date.now() / 1000 + 3600, Date.now() / 1000 + 3600);
    return { result: await spawnBoot(openGate(app)), journal: takeJournal(app) };
  }

  // Both mostly wait, so they do it side by side.
  before(async () => ([blocked, killed] = await Promise.all([blockFor30Seconds(), killElsewhere()])));

  it('keeps 31 processes waiting while an action blocks its event loop for 30 seconds', () => {
    for (const { status, stderr } of blocked.results) expect(status, stderr).to.equal(0);
    expect(blocked.journal).to.eql(['start', 'blog install', 'blog installPost']);
    expect(blocked.results.flatMap(({ warnings }) => warnings).join()).to.match(/Waiting for process \d+/);
  });

  it('takes over from a holder that was killed on another host', () => {
    expect(killed.result.warnings.join()).to.include('on elsewhere');
    expect(killed.journal).to.eql(['blog install']);
  });
});
