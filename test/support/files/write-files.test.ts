import { expect } from 'chai';
import { writeFiles } from '../../../src/support/files/write-files.js';
import { boot, installActions, installBundle, LEDGER, spawnBoot, takeJournal } from '../../helpers/booting.js';
import { expectError, makeProject } from '../../helpers/project.js';

describe('writeFiles()', () => {
  it('refuses a path outside its folder, and then changes nothing', async () => {
    const app = makeProject({ 'out/kept': 'old', 'out-too/victim': 'old' });
    const before = app.tree('..');
    for (const file of ['package.json', 'out/../../victim', 'out-too/victim']) {
      for (const bytes of [Buffer.from('new'), undefined]) {
        const changes = [
          { file: 'out/kept', bytes },
          { file, bytes },
        ];
        await expectError(writeFiles(app.dir, changes, { within: 'out' }), 'WRITE_FAILED', 'outside');
      }
    }
    expect(app.tree('..')).to.eql(before);
  });
});

describe('on a disk that takes no large file', () => {
  // In blocks of 512 or 1024 bytes, depending on the shell.
  const through = ['sh', '-c', 'ulimit -f 16 && exec "$@"', 'sh'];
  const LARGE = `# ${'x'.repeat(20_000)}\n`;
  const stateOf = (app) => ({ ...app.tree('config'), ...app.tree('.bundleboot/state') });
  let app;

  async function expectFull(file) {
    const before = stateOf(app);
    const { error } = await spawnBoot(app, { through });
    expect(error.code).to.equal('WRITE_FAILED');
    expect(error.message).to.include(file).and.include('The disk is full').and.include('Free some space');
    expect([stateOf(app), takeJournal(app), app.has('.bundleboot/lock')]).to.eql([before, [], false]);
  }

  before(function () {
    if (process.platform === 'win32') this.skip();
  });
  beforeEach(() => boot((app = installActions(makeProject(), 'blog'))));

  it('an upgrade publishes nothing', async () => {
    installActions(app, 'blog', { version: '2.0.0', files: { 'Resources/config/routing.yml': LARGE } });
    await expectFull('.bundleboot/state');
    expect((await boot(app)).ran).to.eql(['blog update', 'blog updatePost']);
  });

  it('an action does not run if its package cannot be kept', async () => {
    await boot(installActions(app, 'shop', { files: { 'asset.txt': LARGE } }), 'dev', { actions: false });
    await expectFull('kept/shop@1.0.0');
    expect((await boot(app)).ran).to.eql(['shop install', 'shop installPost']);
  });

  it('an action does not run if the ledger cannot be written', async () => {
    await boot(
      installBundle(app, 'theme', {
        version: '1'.repeat(20_000),
        files: { 'Resources/config/config.yml': '', 'Resources/config/routing.yml': '' },
      }),
    );
    await boot(installActions(app, 'shop', { only: ['install'] }), 'dev', { actions: false });
    await expectFull(LEDGER);
    expect((await boot(app)).ran).to.eql(['shop install']);
  });

  it('an app with nothing pending boots without its cache', async () => {
    await boot(app.write({ 'config/config.yml': `blog: { text: ${'x'.repeat(20_000)} }` }));
    expect((await spawnBoot(app.remove('.bundleboot/cache'), { through })).bundles).to.eql(['BlogBundle']);
    expect(app.tree('.bundleboot/cache')).to.eql({});
  });
});
