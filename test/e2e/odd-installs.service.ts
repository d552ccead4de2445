import { expect } from 'chai';
import { boot, cli, installActions, installBundle, takeJournal } from '../helpers/booting.js';
import { makeProject, Project, scratchDir } from '../helpers/project.js';
import { startRegistry } from '../helpers/registry.js';

const only = ['install', 'update', 'uninstall'];

describe('odd installs by the real npm', function () {
  this.timeout(180_000);
  let registry;
  let app;
  const npm = (command) => registry.npm(app, command.split(' '));
  const publish = (install, name, options) =>
    registry.publish(
      install(new Project(scratchDir('source')), name, { ...options, at: 'package', as: null }).path('package'),
    );

  before(async () => {
    registry = await startRegistry();
    publish(installActions, 'blog', { only });
    publish(installBundle, 'theme', { json: { peerDependencies: { blog: '*' } } });
    publish(installBundle, 'site', {});
    publish(installBundle, 'site', { version: '2.0.0', json: { dependencies: { blog: '*' } } });
    publish(installActions, 'blog', { only, version: '0.9.0' });
    publish(installActions, 'wiki', {
      only: ['uninstall'],
      head: "import word from './helper.js';",
      files: { 'helper.js': "export default 'shipped';" },
      code: { uninstall: 'note(word);' },
    });
    registry.publishPackage('@acme/prices', {
      manifest: { bundles: { './index.js': '' } },
      files: { 'index.js': 'export default {};', 'Resources/config/config.yml': 'prices: { tax: 20, currency: EUR }' },
    });
  });
  after(() => registry.close());
  beforeEach(() => (app = makeProject()));

  it('does not uninstall a peer that is left out, but one that leaves with the package that asked for it', async () => {
    await npm('install theme');
    expect((await boot(app)).ran).to.eql(['blog install']);
    const published = app.tree('config');
    for (const command of ['ci --omit=peer', 'install --legacy-peer-deps']) {
      await npm(command);
      expect(await boot(app), command).to.deep.include({ bundles: ['ThemeBundle'], ran: [] });
      expect(app.tree('config')).to.eql(published);
    }
    await npm('uninstall theme');
    expect((await boot(app)).ran).to.eql(['blog uninstall']);
  });

  for (const [tool, add, lockFile] of [
    ['npm', 'install', 'package-lock.json'],
    ['pnpm', 'add', 'pnpm-lock.yaml'],
    ['yarn', 'add', 'yarn.lock'],
  ]) {
    it(`does not uninstall what ${tool} has yet to install after a checkout, but what an upgrade drops`, async () => {
      app.write({ '.yarnrc.yml': 'nodeLinker: node-modules' });
      const install = (version) => registry[tool](app, [add, `site@${version}`]);
      const tracked = () => ({
        ...app.tree('config'),
        ...Object.fromEntries(['package.json', lockFile].map((file) => [file, app.read(file)])),
      });
      await install('2.0.0');
      expect((await boot(app)).ran).to.eql(['blog install']);
      const newer = tracked();
      await install('1.0.0');
      const older = tracked();
      expect((await boot(app.write(newer))).ran).to.eql([]);
      expect((await boot(app.write(older))).ran).to.eql(['blog uninstall']);
    });
  }

  it('keeps the patch that a postinstall script makes', async () => {
    app.write({ 'patch.cjs': '' }).editPackageJson((json) => (json.scripts = { postinstall: 'node patch.cjs' }));
    await npm('install wiki');
    await boot(app);
    app.write({
      'patch.cjs': `require('fs').writeFileSync('node_modules/wiki/helper.js', "export default 'patched';");`,
    });
    await npm('install --ignore-scripts=false');
    await boot(app);
    await npm('uninstall wiki --ignore-scripts');
    expect((await boot(app)).ran).to.eql(['patched', 'wiki uninstall']);
  });

  it('configures a package under an alias, and takes one under two names for two versions', async () => {
    await npm('install fork@npm:@acme/prices blog@1.0.0 blog-old@npm:blog@0.9.0');
    const { bundles, config, ran, warnings } = await boot(app.write({ 'config/config.yml': 'fork: { tax: 7 }' }));
    expect([bundles, config.fork, ran]).to.eql([
      ['BlogBundle', 'ForkBundle'],
      { tax: 7, currency: 'EUR' },
      ['blog install'],
    ]);
    expect(warnings.join()).to.match(/^blog: It is installed twice. Version 1.0.0 /);
  });

  it('uninstalls with "bundleboot remove" although "autoUninstall" is false, and only that package', async () => {
    app.editPackageJson((json) => (json.bundleboot = { autoUninstall: false }));
    await npm('install blog wiki');
    await boot(app);
    await npm('uninstall wiki');
    const { stderr } = await cli(app, 'remove blog', 0, { env: registry.env });
    expect(takeJournal(app)).to.eql(['blog uninstall']);
    expect(stderr).to.include('actions uninstall wiki');
  });

  it('does not load the hoisted dev dependency of a linked library', async () => {
    app.write({ 'libs/kit/package.json': { name: 'kit', version: '1.0.0', devDependencies: { theme: '*' } } });
    await npm('install ./libs/kit');
    expect(app.has('node_modules/theme/autoload.json')).to.equal(true);
    const { autoloader, ...result } = await boot(app, 'prod');
    expect(result).to.deep.include({ bundles: [], ran: [], warnings: [] });
    const reason = 'no dependency of the app: it is installed for developing kit';
    expect((await autoloader.getPlan()).skipped).to.eql(['blog', 'theme'].map((name) => ({ package: name, reason })));
  });
});
