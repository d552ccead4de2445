import { expect } from 'chai';
import { boot, installActions, installBundle } from '../helpers/booting.js';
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
