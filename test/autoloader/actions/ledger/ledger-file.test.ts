import { expect } from 'chai';
import { boot, cli, installActions, LEDGER, takeJournal } from '../../../helpers/booting.js';
import { expectError, makeProject } from '../../../helpers/project.js';
import { describeLedger } from './ledger-suite.js';

describe('the ledger on disk', () => {
  describeLedger(makeProject);

  it('stops the boot when it is damaged in any way, and is left as it is', async () => {
    const app = installActions(makeProject(), 'blog');
    await boot(app);
    const whole = app.read(LEDGER);
    const withEntry = (change) => {
      const ledger = JSON.parse(whole);
      change(ledger.environments.dev.blog);
      return JSON.stringify(ledger);
    };
    for (const text of [
      '',
      '\0'.repeat(whole.length),
      whole.slice(0, -20),
      'null',
      '[]',
      '{}',
      '{"formatVersion":1}',
      '{"formatVersion":1,"environments":{"dev":[]}}',
      withEntry((entry) => delete entry.postBoot),
      withEntry((entry) => (entry.state = 'done')),
      withEntry((entry) => (entry.setUp.kept.folder = '../../../elsewhere')),
      withEntry((entry) => (entry.setUp.kept.module = '/elsewhere.js')),
    ]) {
      await expectError(boot(app.write({ [LEDGER]: text })), 'INVALID_LEDGER', LEDGER, 'Restore it', 'run again');
      expect(app.read(LEDGER)).to.equal(text);
    }
    expect((await cli(app, 'status', 1)).stderr).to.include('INVALID_LEDGER');
    expect(takeJournal(app)).to.eql([]);
    expect((await boot(app.write({ [LEDGER]: whole }).uninstall('blog'))).ran).to.eql([
      'blog uninstall',
      'blog uninstallPost',
    ]);
  });

  it('stops the boot when a later Bundleboot wrote it, or when it cannot be read', async () => {
    const app = installActions(makeProject({ [LEDGER]: { formatVersion: 99, packages: [] } }), 'blog');
    await expectError(boot(app), 'UNSUPPORTED_FORMAT', LEDGER, 'format 99', 'Upgrade Bundleboot');
    await expectError(boot(app.remove(LEDGER).write({ [`${LEDGER}/inner`]: '' })), 'READ_FAILED', LEDGER);
    expect(takeJournal(app)).to.eql([]);
  });

  it('records nothing, and runs no further action, once the lock is lost', async () => {
    const loseLock = "fs.rmSync(join(context.projectDir, '.bundleboot/lock'), { recursive: true }); return false;";
    const app = installActions(makeProject(), 'a', { code: { install: loseLock } });
    installActions(app, 'b', { only: ['install'] });
    await expectError(boot(app), 'LEDGER_UNAVAILABLE', 'lost its lock');
    expect(takeJournal(app)).to.eql([]);
    expect(app.json(LEDGER).environments.dev).to.eql({});
  });
});
