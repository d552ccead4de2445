import { expect } from 'chai';
import { startRegistry } from '../../helpers/registry.js';
import { bundle, expectRemoval, makeApp, stateOf } from './support.js';

describe('add and remove with other package managers', () => {
  let registry;
  before(async () => {
    registry = await startRegistry();
    registry.publishPackage('blog', bundle('BlogBundle')).publishPackage('broken', { manifest: '{' });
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
});
