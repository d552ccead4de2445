import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect } from 'chai';
import { Project, repoRoot } from '../../helpers/project.js';
import { startRegistry } from '../../helpers/registry.js';
import { bundle, makeApp, serve, stateOf, withCommands } from './support.js';

describe('bundleboot add, with real npm', () => {
  let registry;
  before(async () => {
    registry = await startRegistry();
    for (const version of ['1.0.0', '2.0.0']) registry.publishPackage('@acme/blog', bundle('BlogBundle', { version }));
  });
  after(() => registry.close());

  it('installs what a catalog on loopback approves of, and nothing else without the flag', async () => {
    const bundles = [
      { package: '@acme/blog', version: '>=1.0.0 <2', recommends: ['seo', 'unlisted'] },
      {
        package: 'seo',
        version: '1.0.0',
        description: 'Be found',
        requirements: { node: '>=99', peers: { pg: '^8' } },
      },
    ];
    const catalog = await serve((_, response) => response.end(JSON.stringify({ formatVersion: 1, bundles })));
    const app = makeApp(registry, { bundleboot: { catalog } });
    const before = app.tree();
    await app.fail(['add', '@acme/blog@2'], 'NOT_IN_CATALOG', '--outside-catalog');
    await app.fail(['add', 'seo'], 'Node.js >=99', 'pg ^8, which is not installed');
    expect(app.tree()).to.deep.equal(before);

    const { status, stdout, stderr } = await app.attempt('add', '@acme/blog');
    expect(status, stderr).to.equal(0);
    expect(stderr).to.include('added 1 package').and.include('noise');
    expect(stdout)
      .to.include('Added @acme/blog 1.0.0.')
      .and.include('created  config/bundles/config/dev/@acme+blog.yml');
    expect(stdout).to.include('  seo  Be found\n  unlisted  (not in the catalog)\n').and.not.include('noise');

    const report = await app.succeed('add', '--outside-catalog', '--', '@acme/blog@2');
    expect(report).to.include({ version: '2.0.0', previousVersion: '1.0.0', packageManager: 'npm' });
    expect(app.read('actions.log')).to.equal('@acme/blog packageInstalledPreBoot\n@acme/blog packageUpdatedPreBoot\n');
  });

  it('installs a tarball and a folder, from a subfolder, and keeps a bundle that was copied in by hand', async () => {
    const app = makeApp(registry);
    app.install('packed', { ...bundle('PackedBundle'), at: 'my vendor/packed', as: null });
    app.install('linked', { ...bundle('LinkedBundle'), at: 'my vendor/linked', as: null });
    app.install('stray', { ...bundle('StrayBundle'), as: null });
    const options = { cwd: app.path('my vendor'), env: registry.env };
    await registry.npm(app.path('my vendor'), ['pack', './packed']);
    for (const args of [['packed-1.0.0.tgz', '--dev'], ['./linked']]) {
      const { status, stderr } = await app.cli(['add', ...args], options);
      expect(status, stderr).to.equal(0);
    }
    expect(app.json('package.json').devDependencies).to.deep.equal({ packed: 'file:my vendor/packed-1.0.0.tgz' });
    expect((await app.succeed('list')).bundles.map((each) => each.package)).to.deep.equal([
      'linked',
      'packed',
      'stray',
    ]);
    expect(app.read('actions.log')).not.to.include('Uninstalled');
  });

  describe('leaves the app as it was', () => {
    let app, state;
    before(async () => {
      app = makeApp(registry);
      await app.succeed('add', '@acme/blog@1.0.0');
      state = stateOf(app);
    });
    afterEach(() => expect(stateOf(app)).to.deep.equal(state));

    it('when the package manager fails', () =>
      app.fail(['add', 'nowhere'], 'PACKAGE_MANAGER_FAILED', 'Nothing was added'));

    it('when an action throws after that of a dependency has finished', async () => {
      registry.publishPackage('base', bundle('BaseBundle'));
      const members = 'packageInstalledPreBoot() { throw new Error("no disk"); }';
      registry.publishPackage('top', bundle('TopBundle', { members, json: { dependencies: { base: '1' } } }));
      await app.fail(
        ['add', 'top'],
        'ACTION_FAILED',
        'no disk',
        'add the package again',
        'base: Its pre-boot action had finished',
      );
    });

    it('when an upgrade ends the process', async () => {
      const members = 'packageUpdatedPreBoot() { process.exit(0); }';
      registry.publishPackage('@acme/blog', bundle('BlogBundle', { version: '1.1.0', members }));
      await app.fail(['add', '@acme/blog@1.1.0'], 'ended the process');
      expect(await app.succeed('sync')).to.deep.include({ files: [], actions: [] });
    });

    it('on Ctrl-C', async function () {
      if (process.platform === 'win32') this.skip();
      const members =
        'packageInstalledPreBoot() { console.log("busy"); return new Promise((r) => setTimeout(r, 1e6)); }';
      registry.publishPackage('slow', bundle('SlowBundle', { members }));
      const options = { cwd: app.dir, env: registry.env };
      const child = spawn(process.execPath, [join(repoRoot, 'dist/cli.js'), 'add', 'slow'], options);
      let stderr = '';
      child.stderr.on('data', (text) => {
        stderr += text;
        if (String(text).includes('busy')) child.kill('SIGINT');
      });
      expect(await once(child, 'close')).to.deep.equal([1, null]);
      expect(stderr).to.include('INTERRUPTED');
    });
  });

  it("puts back a workspace root's lock file, and a version that no lock file held", async () => {
    registry.publishPackage('shop', bundle('ShopBundle'));
    const root = makeApp(
      registry,
      { workspaces: ['site'] },
      { 'site/package.json': { dependencies: { shop: '^1.0.0' } } },
    );
    await registry.npm(root, ['install', '--no-package-lock']);
    registry.publishPackage('shop', { version: '1.2.0', manifest: '{' });
    const site = withCommands(new Project(root.path('site')), registry);
    const before = site.read('package.json');
    await site.fail(['add', 'shop@1.2.0'], 'INVALID_JSON');
    expect(site.read('package.json')).to.equal(before);
    expect(root.has('package-lock.json')).to.equal(false);
    expect((await site.succeed('list')).bundles[0]).to.include({ package: 'shop', version: '1.0.0' });
  });
});
