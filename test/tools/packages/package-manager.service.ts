import { expect } from 'chai';
import { startRegistry } from '../../helpers/registry.js';
import { bundle, expectRemoval, makeApp, stateOf } from './support.js';

describe('add and remove with other package managers', () => {
  let registry;
  before(async () => {
    registry = await startRegistry();
    registry.publishPackage('blog', bundle('BlogBundle')).publishPackage('broken', { manifest: '{' });
    for (const version of ['1.1.0', '1.2.0', '1.9.0'])
      registry.publishPackage('shop', bundle('ShopBundle', { version }));
  });
  after(() => registry.close());

  const apps = {
    pnpm: { 'pnpm-lock.yaml': '' },
    yarn: { 'yarn.lock': '', '.yarnrc.yml': 'nodeLinker: node-modules\n' },
  };
  for (const [packageManager, files] of Object.entries(apps)) {
    it(`adds, rolls back and removes with ${packageManager}`, async () => {
      const app = makeApp(registry, {}, files);
      expect(await app.succeed('add', '--', 'blog')).to.include({ packageManager });
      const before = stateOf(app);
      await app.fail(['add', 'broken'], 'INVALID_JSON');
      expect(stateOf(app)).to.deep.equal(before);
      expect(app.has('node_modules/broken')).to.equal(false);
      await expectRemoval(app);
    }).timeout(180_000);
  }

  it("saves no range beyond the catalog's with pnpm, and keeps the lock file in step", async () => {
    const catalog = { formatVersion: 1, bundles: [{ package: 'shop', version: '>=1.0.0 <1.5.0' }] };
    const json = { bundleboot: { catalog: 'catalog.json' }, dependencies: { shop: '^1.0.0' } };
    const app = makeApp(registry, json, { ...apps.pnpm, 'catalog.json': catalog });
    for (const [wanted, saved, version] of [
      ['shop@1.1.0', '1.1.0', '1.1.0'],
      ['shop', '>=1.0.0 <1.5.0', '1.2.0'],
    ]) {
      expect(await app.succeed('add', '--', wanted)).to.include({ version });
      expect(app.json('package.json').dependencies).to.eql({ shop: saved });
      await registry.pnpm(app, ['install', '--frozen-lockfile']);
      await registry.pnpm(app, ['remove', 'shop']);
    }
  }).timeout(180_000);
});
