import * as fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { acquireFileLock, tryFileLock } from '../../../src/support/process-lock/file-lock.js';
import {
  BLOCK_AT_GATE,
  copyBeside,
  installActions,
  openGate,
  spawnBoot,
  until,
  untilBlocked,
} from '../../helpers/booting.js';
import { makeProject, repoRoot } from '../../helpers/project.js';

const LOCK = '.bundleboot/lock';
const claimIn = (app) => app.path(LOCK, fs.readdirSync(app.path(LOCK))[0]);
const backdate = (file, seconds) => fs.utimesSync(file, Date.now() / 1000 - seconds, Date.now() / 1000 - seconds);
const DAYS = 2 * 24 * 3600;

describe('the lock on disk', () => {
  it('is held by one at a time, and leaves nothing behind', async () => {
    const app = makeProject();
    const log = [];
    const work = async () => {
      const lock = await acquireFileLock(app.dir, () => {});
      log.push('in');
      await sleep(5);
      log.push(tryFileLock(app.dir) ?? 'out');
      await lock.release();
    };
    await Promise.all([work(), work(), work()]);
    expect(log).to.eql(['in', 'out', 'in', 'out', 'in', 'out']);
    expect(fs.readdirSync(app.path('.bundleboot'))).to.eql(['.gitignore']);
  });

  for (const [method, code] of [
    ['readdirSync', 'EPERM'],
    ['readdirSync', 'ESTALE'],
    ['statSync', 'ESTALE'],
  ]) {
    it(`still sees the holder after ${method} has failed with ${code}, as on Windows and NFS`, async () => {
      const app = makeProject();
      const lock = await acquireFileLock(app.dir, () => {});
      const real = fs[method];
      let failures = 3;
      fs.default[method] = (path, ...rest) => {
        if (path.startsWith(app.path(LOCK)) && failures-- > 0) throw Object.assign(new Error(code), { code });
        return real(path, ...rest);
      };
      syncBuiltinESMExports();
      try {
        expect(tryFileLock(app.dir)).to.equal(undefined);
        expect(failures).to.be.below(0);
      } finally {
        fs.default[method] = real;
        syncBuiltinESMExports();
        await lock.release();
      }
    });
  }

  it('judges a claim by its process where it can see that, and in a copied folder by its heartbeat', async function () {
    if (process.platform !== 'linux') this.skip();
    const app = makeProject();
    const lock = await acquireFileLock(app.dir, () => {});
    const copy = copyBeside(app, 'copy');
    for (const each of [app, copy]) backdate(claimIn(each), DAYS);
    expect(tryFileLock(app.dir)).to.equal(undefined);
    await tryFileLock(copy.dir).release();
    // Another start time: the process id has been given out again.
    fs.renameSync(claimIn(app), `${claimIn(app)}1`);
    await tryFileLock(app.dir).release();
    expect(lock.isHeld()).to.equal(false);
  });

  it('follows the heartbeat of a holder on another host, whose event loop is blocked and whose clock is behind', async () => {
    const app = installActions(makeProject(), 'blog', { code: { install: BLOCK_AT_GATE } });
    const holder = spawnBoot(app, { node: ['--require', join(repoRoot, 'test/helpers/other-host.cjs')] });
    const pid = await untilBlocked(app);
    const claim = claimIn(app);
    try {
      backdate(claim, 600);
      expect(tryFileLock(app.dir)).to.equal(undefined);
      await until(() => Date.now() - fs.statSync(claim).mtimeMs < 300_000);
    } finally {
      process.kill(pid, 'SIGKILL');
      await holder;
    }
    backdate(claim, 60);
    const warnings = [];
    await (await acquireFileLock(openGate(app).dir, (text) => warnings.push(text))).release();
    expect(warnings.join()).to.include(`Waiting for process ${pid} on elsewhere`);
    expect(app.has(LOCK)).to.equal(false);
  });
});
