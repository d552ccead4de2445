import { spawnSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { expect } from 'chai';
import fc from 'fast-check';
import { Reader } from '../../../src/support/files/reader.js';
import { formatLock, readLock } from '../../../src/autoloader/publish/lock-file.js';
import { boot, commit, edit, git, installBundle, LOCK } from '../../helpers/booting.js';
import { expectError, makeProject } from '../../helpers/project.js';

describe('lock.json', () => {
  it('stops the boot if it is damaged or from a later Bundleboot', async () => {
    const app = installBundle(makeProject(), 'blog');
    for (const text of [
      '',
      '{"formatVersion":1,',
      '[]',
      '['.repeat(100_000),
      '{"formatVersion":1,"packages":{"blog":3},"removed":{},"files":{}}',
    ]) {
      await expectError(boot(app.write({ [LOCK]: text })), 'INVALID_LOCK_FILE', LOCK, 'version control');
    }
    await expectError(boot(app.write({ [LOCK]: { formatVersion: 2 } })), 'UNSUPPORTED_FORMAT', 'Upgrade Bundleboot');
  });

  it('is rebuilt after a merge that left conflict markers, and no edit is lost', async () => {
    const app = installBundle(makeProject(), 'theme');
    await boot(app);
    await commit(app);
    for (const [branch, name] of [
      ['side', 'blog'],
      ['main', 'chat'],
    ]) {
      await git(app, branch === 'side' ? 'checkout -q -b side' : 'checkout -q main');
      await boot(installBundle(app.remove('node_modules/blog'), name));
      await commit(edit(app, `config/bundles/config/dev/${name}.yml`, 'Shipped', branch));
    }
    await git(app, 'merge side', 1);
    await git(app, 'checkout --ours package.json');
    expect(app.read(LOCK)).to.include('<<<<<<<');
    app.write({ [LOCK]: app.read(LOCK).replaceAll('\n', '\r\n') });
    const { config, routes, warnings } = await boot(installBundle(app, 'blog', { version: '2.0.0' }));
    expect([config.blog.title, config.chat.title]).to.eql(['side', 'main']);
    expect(routes).to.eql(['/blog/2.0.0', '/chat/1.0.0', '/theme/1.0.0']);
    expect(warnings.join()).to.include('conflict markers').and.include('blog.yml.new');
    expect(app.json(LOCK).packages).to.have.keys('blog', 'chat', 'theme');
  });

  it('keeps what either side changed, whatever git makes of two versions', () => {
    const names = ['@acme/a', 'b', 'c', 'd'];
    const state = fc.option(
      fc.record({
        removed: fc.boolean(),
        generation: fc.integer({ min: 1, max: 2 }),
        via: fc.subarray(['x', 'y']),
        version: fc.integer({ min: 1, max: 3 }),
        environments: fc.subarray(['dev', 'prod']),
        offers: fc.boolean(),
      }),
      { freq: 3 },
    );
    const toLocked = (name, { version, environments, offers, ...rest }) => {
      const key = name.replace('/', '+');
      const slots = environments.map((environment) => `config/${environment}/${key}.yml`);
      if (!rest.removed) slots.push(`autoloaders/${key}.json`);
      const file = (slot) => ({
        shipped: [hash('sha256', slot + version)],
        offered: offers && !rest.removed && slot[0] === 'c' ? hash('sha256', slot) : undefined,
      });
      return { ...rest, stray: false, files: new Map(slots.map((slot) => [slot, file(slot)])) };
    };
    const history = fc.record({
      base: state,
      ours: fc.option(state, { freq: 2, nil: undefined }),
      theirs: fc.option(state, { freq: 2, nil: undefined }),
    });
    const app = makeProject();
    const merges = fc.property(
      fc.tuple(...names.map(() => history)),
      fc.constantFrom('--no-diff3', '--diff3'),
      (histories, style) => {
        // A package never leaves the file: it moves to "removed".
        const [base, ours, theirs] = ['base', 'ours', 'theirs'].map((side) => {
          const states = histories.map((each, index) => [names[index], each[side] ?? each.base]);
          return new Map(states.filter(([, each]) => each).map(([name, each]) => [name, toLocked(name, each)]));
        });
        app.write({ base: formatLock(base), ours: formatLock(ours), theirs: formatLock(theirs) });
        spawnSync('git', ['merge-file', style, 'ours', 'base', 'theirs'], { cwd: app.dir });
        const { lock } = readLock(new Reader(app.dir), 'ours');
        for (const [name, { files }] of [...ours, ...theirs]) {
          expect([...lock.keys()], app.read('ours')).to.include(name);
          for (const [slot, { shipped }] of files) {
            if (base.get(name)?.files.get(slot)?.shipped[0] === shipped[0]) continue;
            expect(lock.get(name).files.get(slot)?.shipped, app.read('ours')).to.include(shipped[0]);
          }
        }
      },
    );
    fc.assert(merges, { seed: 99, numRuns: 100 });
  });
});
