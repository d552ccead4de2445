import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { examplesDir } from '../../examples/demo/sandbox.js';
import { makeProject } from '../helpers/project.js';
import { BOOT_SCRIPT, dependOn, readBoot, startExampleRegistry } from './support.js';

const MANAGERS = [
  { title: 'npm', tool: 'npm', remove: 'uninstall', sign: 'node_modules/.package-lock.json' },
  { title: 'pnpm', tool: 'pnpm', remove: 'remove', sign: 'node_modules/.pnpm' },
  {
    title: 'Yarn with node_modules',
    tool: 'yarn',
    remove: 'remove',
    linker: 'node-modules',
    sign: 'node_modules/.yarn-state.yml',
  },
  { title: "Yarn with Plug'n'Play", tool: 'yarn', remove: 'remove', linker: 'pnp', sign: '.pnp.cjs' },
];
const BLOG_CONFIG = 'config/bundles/config/dev/@acme+blog-bundle.yml';
const POSTS = { 'var/dev/blog/posts.json': [{ slug: 'My/First', title: 'First', text: 'Some text.' }] };
const shipped = (file) => readFileSync(join(examplesDir, 'packages/blog-bundle/Resources', file), 'utf8');

describe('packed bundles and real package managers', function () {
  this.timeout(180_000);
  let registry;
  const installs = new Map();

  before(async () => (registry = await startExampleRegistry()));
  after(() => registry.close());

  /** Installs, boots twice, removes the blog and boots twice more. Done once for each manager. */
  function lifeWith(manager) {
    if (!installs.has(manager)) installs.set(manager, live(manager));
    return installs.get(manager);
  }

  async function live({ tool, remove, linker, sign }) {
    const app = makeProject({ 'boot.js': BOOT_SCRIPT }, 'my äpp').editPackageJson((json) => {
      json.dependencies = dependOn('chart-library', 'bundleboot', '@acme/theme-bundle', '@acme/blog-bundle');
      json.devDependencies = dependOn('@acme/debug-bundle');
    });
    if (linker) app.write({ '.yarnrc.yml': `nodeLinker: ${linker}\n` });
    const flags = linker === 'pnp' ? ['--require', './.pnp.cjs', '--loader', './.pnp.loader.mjs'] : [];
    const boot = async () => readBoot(await app.node([...flags, 'boot.js']));

    await registry[tool](app, ['install']);
    expect(app.has(sign), sign).to.equal(true);
    const installed = { boot: await boot(), again: await boot(), published: app.tree('config/bundles') };
    await registry[tool](app.write(POSTS), [remove, '@acme/blog-bundle']);
    const removed = { boot: await boot(), again: await boot(), published: app.tree('config/bundles') };
    return { app, installed, removed };
  }

  for (const manager of MANAGERS) {
    describe(manager.title, () => {
      it('gives the bundles in order, with their config and routes', async () => {
        const { boot, again } = (await lifeWith(manager)).installed;
        expect(boot.bundles).to.eql(['BlogBundle', 'FeedBundle', 'DebugBundle', 'ThemeBundle']);
        expect(boot.routes).to.eql(['/blog', '/blog/{slug}', '/feed.json', '/_debug']);
        expect(boot.config).to.deep.include({ blog: { title: 'A blog', front_page_posts: 10 }, feed: { limit: 20 } });
        expect(boot.actions).to.eql(['blog: created the post store']);
        expect(again).to.eql({ ...boot, actions: [] });
      });

      it('skips the bundle that only an ordinary library brought, and warns', async () => {
        const { skipped, warnings } = (await lifeWith(manager)).installed.boot;
        expect(skipped.map((each) => each.package)).to.eql(['tracker-bundle']);
        expect(warnings).to.have.length(1);
        expect(warnings[0]).to.include('only because chart-library').and.include('"allow"');
      });

      it(`runs the uninstall action once after "${manager.tool} ${manager.remove}"`, async () => {
        const { app, removed } = await lifeWith(manager);
        expect(removed.boot.actions).to.eql(['blog: moved the posts to var/dev/blog-archive']);
        expect(removed.again.actions).to.eql([]);
        expect(removed.boot.bundles).to.eql(['DebugBundle', 'ThemeBundle']);
        expect(removed.published).not.to.have.property(BLOG_CONFIG);
        expect(app.tree('var')).to.eql({
          'var/dev/blog-archive/README.txt': shipped('archive-note.txt'),
          'var/dev/blog-archive/my-first.md': '# First\n\nSome text.\n',
        });
      });
    });
  }

  it('publishes the same bytes with each of them', async () => {
    const { installed, removed } = await lifeWith(MANAGERS[0]);
    expect(installed.published[BLOG_CONFIG]).to.equal(shipped('config/config.yml'));
    for (const manager of MANAGERS.slice(1)) {
      const other = await lifeWith(manager);
      expect(other.installed.published, manager.title).to.eql(installed.published);
      expect(other.removed.published, manager.title).to.eql(removed.published);
    }
  });

  it('runs no uninstall action after "npm ci --omit=dev", and keeps the published files', async () => {
    const app = makeProject({ 'boot.js': BOOT_SCRIPT, ...POSTS }).editPackageJson((json) => {
      json.dependencies = dependOn('bundleboot');
      json.devDependencies = dependOn('@acme/blog-bundle');
    });
    await registry.npm(app, ['install']);
    expect(readBoot(await app.node(['boot.js'])).actions).to.eql(['blog: created the post store']);
    const files = () => ({ ...app.tree('config'), ...app.tree('var') });
    const before = files();

    await registry.npm(app, ['ci', '--omit=dev']);
    expect(app.has('node_modules/@acme/blog-bundle')).to.equal(false);
    expect(readBoot(await app.node(['boot.js']))).to.deep.include({
      bundles: [],
      routes: [],
      actions: [],
      warnings: [],
    });
    expect(files()).to.eql(before);
  });
});
