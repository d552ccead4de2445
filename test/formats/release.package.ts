import { join } from 'node:path';
import { expect } from 'chai';
import { edit, installActions, LEDGER, LOCK, spawnBoot, takeJournal } from '../helpers/booting.js';
import { makeProject, repoRoot } from '../helpers/project.js';
import { installRelease } from '../helpers/release.js';

const COPY = 'config/bundles/config/dev/blog.yml';

describe('an app that the release has made', function () {
  this.timeout(300_000);
  let release, app;

  async function bootWith(bundleboot) {
    const result = await spawnBoot(app, { build: join(bundleboot, 'dist/index.js') });
    expect(result.status, result.stderr).to.equal(0);
    const { bundles, config, routes, warnings } = result;
    return { bundles, config, routes, warnings, ran: takeJournal(app) };
  }

  /** The shop's uninstall action needs a dependency that leaves with it. */
  function installShop(version) {
    app.install('till', { as: null, files: { 'index.js': `export const till = 'till ${version}';` } });
    const shop = { head: "import { till } from 'till';", code: { uninstall: 'note(till);' } };
    installActions(app, 'shop', { version, json: { dependencies: { till: '*' } }, ...shop });
  }
  const uninstallShop = () => app.uninstall('shop').remove('node_modules/till');

  before(async function () {
    release = await installRelease(this);
  });

  beforeEach(async () => {
    app = installActions(makeProject(), 'blog');
    installShop('1.0.0');
    const { ran } = await bootWith(release);
    expect(ran).to.eql(['blog install', 'shop install', 'blog installPost', 'shop installPost']);
    edit(app, COPY, 'Shipped', 'Mine');
  });

  it('boots alike with the working tree and then with the release again, and no stored file changes', async () => {
    const stored = () => ({ ...app.tree('config'), [LEDGER]: app.read(LEDGER) });
    const [before, files] = [await bootWith(release), stored()];
    expect(before).to.deep.include({ bundles: ['BlogBundle', 'ShopBundle'], warnings: [], ran: [] });
    expect(before.config.blog.title).to.equal('Mine');
    expect(await bootWith(repoRoot)).to.eql(before);
    expect(await bootWith(release)).to.eql(before);
    expect(stored()).to.eql(files).and.have.property(LOCK);
  });

  it('is uninstalled from by the working tree, with the package that the release kept', async () => {
    uninstallShop();
    expect((await bootWith(repoRoot)).ran).to.eql(['till 1.0.0', 'shop uninstall', 'shop uninstallPost']);
    expect(await bootWith(release)).to.deep.include({ bundles: ['BlogBundle'], warnings: [], ran: [] });
  });

  it('can be rolled back after the working tree has upgraded, installed and kept packages', async () => {
    installShop('2.0.0');
    installActions(installActions(app, 'blog', { version: '2.0.0' }), 'wiki');
    const upgraded = await bootWith(repoRoot);
    expect(upgraded.ran.slice(0, 3)).to.eql(['blog update', 'shop update', 'wiki install']);
    expect(upgraded.config.blog.title).to.equal('Mine');
    const { bundles, config, routes, ran } = await bootWith(release);
    expect(upgraded).to.deep.include({ bundles, config, routes });
    expect([ran, app.has(`${COPY}.new`)]).to.eql([[], true]);
    uninstallShop();
    expect((await bootWith(release)).ran).to.eql(['till 2.0.0', 'shop uninstall', 'shop uninstallPost']);
  });

  it('boots with the working tree from a build that the release wrote', async () => {
    expect((await app.node([join(release, 'dist/cli.js'), 'build'])).status).to.equal(0);
    const script = `import { BundlesAutoloader } from 'bundleboot';
      import build from './bundleboot.dev.mjs';
      const autoloader = new BundlesAutoloader('.', 'dev', [], { build });
      const [bundles, config, routes] = [await autoloader.getBundles(), await autoloader.getConfig(), await autoloader.getRoutes()];
      await autoloader.postBoot();
      console.log(bundles.length, config.blog.title, routes[0].path);`;
    const { stdout, stderr } = await app.write({ 'app.js': script }).linkBundleboot().node(['app.js']);
    expect([stdout, stderr, takeJournal(app)]).to.eql(['2 Mine /blog/1.0.0\n', '', []]);
  });
});
