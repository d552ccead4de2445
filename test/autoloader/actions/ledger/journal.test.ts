import { expect } from 'chai';
import { boot, copyBeside, installBundle, LEDGER, spawnBoot, takeJournal } from '../../../helpers/booting.js';
import { migrating } from '../../../helpers/migrations.js';
import { expectError, makeProject } from '../../../helpers/project.js';

const JOURNAL = '.bundleboot/state/ledger.journal';
const NAMES = Array.from({ length: 24 }, (_, index) => `${index + 1}`);
const from = (first) => NAMES.slice(first - 1).map((name) => `blog ${name}`);
const recordedIn = (app) => app.json(LEDGER).environments.dev.blog.migrations;

describe('the journal of a long run of actions', () => {
  let crashed;
  let unlocked;
  let copies = 0;
  const afterCrash = () => copyBeside(unlocked, `copy-${++copies}`);

  before(async () => {
    const die = 'if (process.env.DIE) process.kill(process.pid, "SIGKILL");';
    const migrations = Object.fromEntries(NAMES.map((name) => [name, name === '22' ? die : '']));
    crashed = installBundle(makeProject(), 'blog', migrating(migrations));
    expect((await spawnBoot(crashed, { env: { DIE: '1' } })).signal).to.equal('SIGKILL');
    expect(takeJournal(crashed)).to.have.length(21);
    expect(recordedIn(crashed).length).to.be.below(20);
    // In another folder, a boot would wait ten seconds to be sure that the lock's holder is dead.
    unlocked = copyBeside(crashed, 'unlocked').remove('.bundleboot/lock');
  });

  it('is gone when the run ends, with all of it in the ledger', async () => {
    const app = installBundle(makeProject(), 'blog', migrating(NAMES));
    expect((await boot(app)).ran).to.eql(from(1));
    expect([app.has(JOURNAL), recordedIn(app)]).to.eql([false, NAMES]);
  });

  it('keeps each finished action through SIGKILL, with or without the dead lock', async () => {
    for (const app of [crashed, afterCrash()]) {
      expect((await boot(app)).ran).to.eql(from(22));
      expect([app.has(JOURNAL), recordedIn(app)]).to.eql([false, NAMES]);
    }
  });

  it('drops a last line that was cut short, and refuses any other damage', async () => {
    const text = unlocked.read(JOURNAL);
    expect((await boot(afterCrash().write({ [JOURNAL]: text.slice(0, -9) }))).ran).to.eql(from(21));
    for (const damaged of [text.replace('\n[', '\n'), text.slice(1), '']) {
      await expectError(boot(afterCrash().write({ [JOURNAL]: damaged })), 'INVALID_LEDGER', JOURNAL);
    }
  });

  it('counts for nothing once the ledger is another, or is deleted', async () => {
    const other = unlocked.json(LEDGER);
    other.environments.dev.blog.migrations = NAMES;
    expect((await boot(afterCrash().write({ [LEDGER]: other }))).ran).to.eql([]);
    expect((await boot(afterCrash().remove(LEDGER))).ran).to.eql(from(1));
  });
});
