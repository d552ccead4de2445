import { expect } from 'chai';
import { boot, installActions, installBundle, LEDGER, LOCK } from '../../helpers/booting.js';
import { buildHere } from '../../helpers/building.js';
import { makeProject } from '../../helpers/project.js';

const only = ['install', 'update', 'uninstall'];

describe('a stale build in its checkout', () => {
  let app;
  beforeEach(async () => void (await boot(installActions((app = makeProject()), 'blog', { only }))));

  async function expectHeldBack(build, reason) {
    const ledger = app.read(LEDGER);
    const { ran, warnings } = await boot(app, 'dev', { build });
    expect([ran, warnings.length, app.read(LEDGER)]).to.eql([[], 1, ledger]);
    expect(warnings[0]).to.include('The build is stale').and.include(reason).and.include('bundleboot build --env dev');
  }

  it('does not uninstall a package that is back, declared again, local, or there under another name', async () => {
    const build = await buildHere(app.uninstall('blog'));
    installActions(app, 'blog', { only });
    await expectHeldBack(build, 'has again');
    app.remove('node_modules/blog');
    await expectHeldBack(build, 'has again');
    installActions(app.uninstall('blog'), 'blog', { only, at: 'bundles/blog', as: null });
    await expectHeldBack(build, 'has again');
    installBundle(app.remove('bundles'), '@acme/blog');
    await expectHeldBack(build, 'without @acme/blog');
    installBundle(app.uninstall('@acme/blog'), 'shop');
    expect(await boot(app, 'dev', { build })).to.deep.include({ ran: ['blog uninstall'], warnings: [] });
  });

  it('does not uninstall on a branch that never had the package', async () => {
    const build = await buildHere(app.uninstall('blog'));
    app.write({ [LOCK]: { ...app.json(LOCK), removed: {} } });
    await expectHeldBack(build, 'lock.json does not');
  });

  it('does not take an upgrade or a removal back', async () => {
    const build = await buildHere(installBundle(app, 'theme'));
    await boot(installActions(app, 'blog', { only, version: '2.0.0' }));
    await expectHeldBack(build, 'version 1.0.0 of this package, and the project has 2.0.0');
    await boot(app.uninstall('blog'));
    await expectHeldBack(build, 'has removed');
  });

  it('leaves the kept copy whole when the package has other files in the same version', async () => {
    const build = await buildHere(app.write({ 'node_modules/.package-lock.json': {} }));
    await boot(installActions(app, 'blog', { only }), 'dev', { build });
    await boot(installActions(app, 'blog', { only, head: '// Changed.' }), 'prod');
    const later = await buildHere(app, 'prod');
    await boot(installActions(app, 'blog', { only }), 'prod');
    await boot(app, 'prod', { build: later });
    app.uninstall('blog');
    for (const environment of ['dev', 'prod']) expect((await boot(app, environment)).ran).to.eql(['blog uninstall']);
  });

  it('runs a downgrade that the disk has too, and follows "autoUninstall"', async () => {
    const older = await buildHere(installActions(app, 'blog', { only, version: '0.9.0' }));
    expect(await boot(app, 'dev', { build: older })).to.deep.include({ ran: ['blog update'], warnings: [] });
    app.uninstall('blog').editPackageJson((json) => (json.bundleboot = { autoUninstall: false }));
    const build = await buildHere(app);
    expect((await boot(app, 'dev', { build })).ran).to.eql([]);
    expect((await boot(app, 'dev', { build, autoUninstall: true })).ran).to.eql(['blog uninstall']);
  });
});
