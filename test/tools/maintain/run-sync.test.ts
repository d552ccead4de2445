import { expect } from 'chai';
import { boot, cli, commit, edit, installActions, installBundle, stamps, takeJournal } from '../../helpers/booting.js';
import { makeProject } from '../../helpers/project.js';

const COPY = 'config/bundles/config/dev/blog.yml';
const MERGED = 'blog:\n  title: Mine\n  size: 10\n  colour: red\n  version: v2.0.0\n';

describe('sync, status and diff', () => {
  let app;
  beforeEach(() => (app = makeProject()));

  it('show what is due without writing or running anything, and sync then does it', async () => {
    const before = stamps(installActions(app, 'blog', { only: ['install'] }));
    const [dryRun, , status] = await Promise.all([
      cli(app, 'sync --dry-run'),
      cli(app, 'sync --check', 1),
      cli(app, 'status'),
    ]);
    expect(dryRun.stdout).to.include(`would create  ${COPY}`).and.include('pending  blog packageInstalledPreBoot');
    expect(status.stdout).to.include(`missing  ${COPY}`).and.include('pending  blog packageInstalledPreBoot');
    expect([stamps(app), takeJournal(app)]).to.eql([before, []]);
    expect((await cli(app, 'sync')).stdout)
      .to.include(`created  ${COPY}`)
      .and.match(/ran +blog packageInstalledPreBoot/);
    expect(takeJournal(app)).to.eql(['blog install']);
    expect((await cli(app, 'status')).stdout).to.equal('dev is up to date.\n');
  });

  it('check a fresh clone by its files alone, with no ledger and no database', async () => {
    await boot(installActions(app, 'blog'));
    app.remove('.bundleboot').editPackageJson((json) => (json.bundleboot = { ledger: '%env(NOT_SET_IN_CI)%' }));
    expect((await cli(edit(app, COPY, 'Shipped', 'Mine'), 'sync --check')).stdout).to.equal('dev is up to date.\n');
    await cli(app.uninstall('blog'), 'sync --check', 1);
  });

  it('run actions by command when the setting leaves them pending', async () => {
    installActions(app, 'blog').editPackageJson((json) => (json.bundleboot = { actions: false }));
    expect(JSON.parse((await cli(app, 'sync --json')).stdout).pending).to.eql([
      { package: 'blog', method: 'packageInstalledPreBoot' },
    ]);
    await cli(app, 'actions run');
    expect(takeJournal(app)).to.eql(['blog install']);
  });

  describe('with an edited copy and an upgrade', () => {
    const upgrade = (options = {}) => installBundle(app, 'blog', { version: '2.0.0', ...options });
    beforeEach(() => boot(installBundle(app, 'blog')));

    it('tell the copies apart, show the differences, and merge three ways with the line ends kept', async () => {
      edit(upgrade(), COPY, 'Shipped', 'Mine').write({ [COPY]: app.read(COPY).replaceAll('\n', '\r\n') });
      const [status, diff, wrong] = await Promise.all([
        cli(app, 'status --json'),
        cli(app, 'diff blog'),
        cli(app, 'diff blgo', 1),
      ]);
      expect(JSON.parse(status.stdout).copies.map(({ state }) => state)).to.eql(['diverged', 'outdated']);
      expect(diff.stdout).to.include(`+++ ${COPY}`).and.include('-  title: Shipped\n+  title: Mine\n   size: 10');
      expect(wrong.stderr).to.include('Did you mean "blog"');
      await boot(app);
      await cli(app, 'sync --check', 1);
      expect((await cli(app, 'sync --merge')).stdout).to.equal(`merged   ${COPY}\n`);
      expect([app.read(COPY), app.has(`${COPY}.new`)]).to.eql([MERGED.replaceAll('\n', '\r\n'), false]);
      expect((await boot(app)).warnings).to.eql([]);
    });

    for (const [title, from, to, shipped] of [
      ['the same line', 'v1.0.0', 'mine', undefined],
      [
        'the same key in two places',
        'blog:\n',
        'blog:\n  tags: 1\n',
        'blog:\n  title: Shipped\n  size: 10\n  colour: red\n  version: v1.0.0\n  tags: 2\n',
      ],
    ]) {
      it(`leave the copy alone if both changed ${title}`, async () => {
        const mine = edit(app, COPY, from, to).read(COPY);
        const { stdout } = await cli(
          upgrade(shipped && { files: { 'Resources/config/config.yml': shipped } }),
          'sync --merge',
          1,
        );
        expect(stdout).to.include(`left     ${COPY}: your edit and the upgrade clash`);
        expect([app.read(COPY), app.has(`${COPY}.new`)]).to.eql([mine, true]);
      });
    }

    it("find the base in git's history on a machine that never had the old version", async () => {
      const untouched = app.read(COPY);
      edit(upgrade(), COPY, 'Shipped', 'Mine').remove('.bundleboot');
      expect((await cli(app, 'sync --merge', 1)).stdout).to.include('is not at hand');
      await commit(app.write({ [COPY]: untouched }));
      await commit(edit(app, COPY, 'Shipped', 'Mine'));
      await cli(app, 'sync --merge');
      expect(app.read(COPY)).to.equal(MERGED);
    });

    it("find the base in another environment's copy", async () => {
      await boot(app, 'prod');
      await cli(edit(upgrade(), COPY, 'Shipped', 'Mine').remove('.bundleboot'), 'sync --merge');
      expect(app.read(COPY)).to.equal(MERGED);
    });

    it('merge a copy that no longer loads, since what it imports has moved', async () => {
      const files = (name) => ({
        'Resources/config/config.yml': `imports: [{ resource: ${name}.yml }]\n\nblog:\n  title: Shipped\n`,
        [`Resources/config/${name}.yml`]: `blog: { from: ${name} }`,
      });
      await boot(installBundle(app, 'blog', { files: files('old') }));
      edit(upgrade({ files: files('new') }), COPY, 'Shipped', 'Mine');
      await cli(app, 'sync --merge');
      expect(await boot(app)).to.deep.nested.include({
        'config.blog': { from: 'new', title: 'Mine' },
        routes: ['/blog/2.0.0'],
      });
    });
  });
});
