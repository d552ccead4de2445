import { expect } from 'chai';
import { makeProject } from '../helpers/project.js';
import { BOOT_SCRIPT, dependOn, readBoot, startExampleRegistry } from './support.js';

function makeWorkspace(linkVersion) {
  const member = (name, dependencies) => ({ name, version: '1.0.0', type: 'module', dependencies });
  const workspace = makeProject({
    'package.json': {
      ...member('root', dependOn('bundleboot', '@acme/theme-bundle')),
      workspaces: ['apps/*', 'libs/*'],
    },
    'pnpm-workspace.yaml': 'packages: [apps/*, libs/*]\n',
    'boot.js': BOOT_SCRIPT,
    'apps/site/package.json': member('site', { ...dependOn('bundleboot', '@acme/blog-bundle'), shop: linkVersion }),
    'apps/site/boot.js': BOOT_SCRIPT,
    'apps/admin/package.json': member('admin', dependOn('@acme/debug-bundle', 'chart-library')),
  });
  return workspace
    .install('shop', { manifest: { bundles: { ShopBundle: '' } }, at: 'libs/shop', as: null })
    .install('unused', { manifest: { bundles: { UnusedBundle: '' } }, at: 'libs/unused', as: null });
}

describe('an app in a real workspace', function () {
  this.timeout(180_000);
  let registry;

  before(async () => (registry = await startExampleRegistry()));
  after(() => registry.close());

  for (const [tool, linkVersion] of Object.entries({ npm: '*', pnpm: 'workspace:*' })) {
    describe(`of ${tool}`, () => {
      const workspace = makeWorkspace(linkVersion);
      before(() => registry[tool](workspace, ['install']));

      it("gets its own bundles and the members that it depends on, but not its sibling's or the root's", async () => {
        const { bundles, warnings } = readBoot(await workspace.node(['apps/site/boot.js']));
        expect(bundles).to.eql(['BlogBundle', 'FeedBundle', 'ShopBundle']);
        expect(warnings).to.eql([]);
        expect(workspace.has('apps/site/config/bundles/config/dev/@acme+blog-bundle.yml')).to.equal(true);
      });

      it("gets neither the members nor their bundles when it is the workspace's root", async () => {
        const { bundles, warnings } = readBoot(await workspace.node(['boot.js']));
        expect(bundles).to.eql(['ThemeBundle']);
        expect(warnings).to.eql([]);
      });
    });
  }
});
