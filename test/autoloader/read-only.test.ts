import * as fs from 'node:fs';
import { expect } from 'chai';
import {
  boot,
  copyBeside,
  edit,
  installActions,
  installBundle,
  spawnBoot,
  stamps,
  takeJournal,
} from '../helpers/booting.js';
import { makeProject, Project } from '../helpers/project.js';
import { spawnReadOnlyBoot } from '../helpers/read-only.js';

const outcome = ({ bundles, config, routes, error }) => ({ bundles, config, routes, error });

describe('on a read-only disk', () => {
  let app;
  before(function () {
    // There, a folder's mode does not stop anyone from writing in it.
    if (process.platform === 'win32') this.skip();
  });
  beforeEach(() => (app = installBundle(makeProject({ 'config/config.yml': 'theme: { size: 12 }' }), 'theme')));

  it('an app with nothing pending boots, and would write nothing if it could, also when moved or copied', async () => {
    const expected = outcome(await spawnBoot(installActions(app, 'blog')));
    expect(expected.bundles).to.eql(['BlogBundle', 'ThemeBundle']);
    takeJournal(app);
    expect(outcome(await spawnReadOnlyBoot(app))).to.eql(expected);
    const copy = copyBeside(app, 'copy');
    const moved = new Project(app.path('../moved'));
    fs.renameSync(app.dir, moved.dir);
    for (const each of [copy, moved]) {
      const before = stamps(each);
      expect(outcome(await spawnBoot(each))).to.eql(expected);
      expect(stamps(each)).to.eql(before);
    }
    expect(outcome(await spawnReadOnlyBoot(copy.remove('.bundleboot/cache')))).to.eql(expected);
    expect(takeJournal(copy)).to.eql([]);
  });

  it('an app that was never synced, or not since an upgrade, boots from memory with the same result', async () => {
    installActions(app, 'blog', { only: ['uninstall'] });
    const fromMemory = await spawnReadOnlyBoot(app);
    expect([app.has('.bundleboot'), app.has('config/bundles'), fromMemory.warnings]).to.eql([false, false, []]);
    expect(outcome(fromMemory)).to.eql(outcome(await boot(app)));
    edit(app, 'config/bundles/config/dev/theme.yml', 'Shipped', 'Mine');
    for (const name of ['blog', 'theme']) installBundle(app, name, { version: '2.0.0' });
    expect(outcome(await spawnReadOnlyBoot(app))).to.eql(outcome(await boot(app)));
  });

  it('a pending action is not run, and the error names the ways out', async () => {
    const { error } = await spawnReadOnlyBoot(installActions(app, 'blog'));
    expect(error.code).to.equal('ACTIONS_PENDING');
    for (const part of [
      'blog',
      'packageInstalledPreBoot',
      'bundleboot sync',
      'mount .bundleboot',
      '"ledger"',
      '"actions": false',
    ]) {
      expect(error.message).to.include(part);
    }
    expect((await spawnReadOnlyBoot(app, { options: { actions: false } })).status).to.equal(0);
    expect(takeJournal(app)).to.eql([]);
    const mounted = { writable: ['.bundleboot'] };
    expect((await spawnReadOnlyBoot(app.write({ '.bundleboot/.gitignore': '*\n' }), mounted)).status).to.equal(0);
    expect([takeJournal(app), app.has('config/bundles')]).to.eql([['blog install', 'blog installPost'], false]);
  });

  it('a post-boot action is not passed over where the lock can be taken but the ledger cannot be written', async () => {
    await boot(app);
    const { error } = await spawnReadOnlyBoot(installActions(app, 'blog', { only: ['installPost'] }), {
      writable: ['.bundleboot'],
    });
    expect(error.message).to.include('packageInstalledPostBoot is pending');
    expect(takeJournal(app)).to.eql([]);
  });
});
