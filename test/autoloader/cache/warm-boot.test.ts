import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { declaring } from '../../helpers/autoload.js';
import { makeProject, Project, repoRoot, scratchDir } from '../../helpers/project.js';

/** Boots, and reports the result with every library that was loaded and every call that could change the disk. */
const APP = `import fs from 'node:fs';
  import { createRequire, syncBuiltinESMExports } from 'node:module';
  const writes = [];
  for (const name of Object.keys(fs).filter((each) => /^(write|append|mkdir|rename|rm|unlink|copy|utimes).*Sync$/.test(each))) {
    const original = fs[name];
    fs[name] = (...args) => (writes.push(name + ' ' + args[0]), original(...args));
  }
  syncBuiltinESMExports();
  const { BundlesAutoloader } = await import('bundleboot');
  const autoloader = new BundlesAutoloader(import.meta.dirname, 'prod');
  const bundles = (await autoloader.getBundles()).map((each) => each.constructor.name);
  const result = { bundles, config: await autoloader.getConfig(), routes: (await autoloader.getRoutes()).map((each) => each.path) };
  await autoloader.postBoot({});
  const libraries = Object.keys(createRequire(import.meta.url).cache).map((file) => file.split('node_modules').at(-1).split(/[\\\\/]/)[1]);
  console.log(JSON.stringify({ result, writes: [...writes], libraries: [...new Set(libraries)] }));`;

const RESULT = { bundles: ['BlogBundle'], config: { blog: { key: 'first-secret', more: 1 } }, routes: ['/blog'] };

function blogProject() {
  return makeProject({
    'app.js': APP,
    'config/config.yml': 'imports: [{ resource: "more/*.yml" }]',
    'config/more/a.yml': 'blog: { more: 1 }',
  })
    .install('ordinary')
    .install('blog', {
      manifest: { bundles: { BlogBundle: '' }, actionManager: './actions.js' },
      files: {
        'actions.js': 'export default class { packageInstalledPostBoot() {} packageUninstalledPreBoot() {} }',
        'Resources/config/config.yml': 'blog: { key: "%env(BLOG_KEY)%" }',
        'Resources/config/routing.yml': 'blog: { path: /blog }',
      },
    });
}

/** A copy of the build, so that a test can change it and the project can be copied whole. */
function installBundleboot(project) {
  for (const name of ['dist', 'package.json'])
    cpSync(join(repoRoot, name), project.path('node_modules/bundleboot', name), {
      recursive: true,
      filter: (file) => !file.endsWith('types'),
    });
  return project.link('../node_modules', join(repoRoot, 'node_modules'));
}

async function boot(project, key = 'first-secret') {
  const { stdout, stderr } = await project.node(['app.js'], { env: { BLOG_KEY: key } });
  expect(stderr).to.equal('');
  return JSON.parse(stdout);
}

describe('a warm boot', () => {
  it('writes nothing, takes no lock, loads no library, and reads environment values afresh', async () => {
    const project = blogProject().linkBundleboot();
    const first = await boot(project);
    expect(first.result).to.eql(RESULT);
    expect(first.libraries).to.include.members(['jsonc-parser', 'fast-glob', 'toposort']);
    expect(first.writes.join()).to.include('lock');
    expect(await boot(project)).to.eql({ result: RESULT, writes: [], libraries: [] });
    expect((await boot(project, 'second-secret')).result.config.blog.key).to.equal('second-secret');
    expect(JSON.stringify(project.tree())).not.to.include('-secret');
  });

  it('follows "bundleboot sync"', async () => {
    const project = blogProject().linkBundleboot();
    await project.cli(['sync', '--env', 'prod']);
    expect((await boot(project)).libraries).to.eql([]);
  });

  it('follows a copy of the whole folder', async () => {
    const project = installBundleboot(blogProject());
    await boot(project);
    const copy = new Project(scratchDir());
    cpSync(project.dir, copy.dir, { recursive: true });
    copy.link('../node_modules', join(repoRoot, 'node_modules'));
    expect(await boot(copy)).to.eql({ result: RESULT, writes: [], libraries: [] });
  });

  it('does not follow a new Bundleboot', async () => {
    const project = installBundleboot(blogProject());
    await boot(project);
    const file = 'node_modules/bundleboot/package.json';
    project.write({ [file]: { ...project.json(file), version: '99.0.0' } });
    expect((await boot(project)).libraries).to.include('jsonc-parser');
  });

  it('rebuilds a damaged cache in silence', async () => {
    const project = blogProject().linkBundleboot();
    await boot(project);
    const file = project.path('.bundleboot/cache', readdirSync(project.path('.bundleboot/cache'))[0]);
    for (const damage of [() => '', (text) => text.slice(0, 300), (text) => text.replace('"/blog"', '"/blag"')]) {
      writeFileSync(file, damage(readFileSync(file, 'latin1')), 'latin1');
      expect((await boot(project)).result).to.eql(RESULT);
    }
    expect((await boot(project)).libraries).to.eql([]);
  });

  it('notices a package added beside it', async () => {
    const project = blogProject().linkBundleboot();
    await boot(project);
    project.install('a', declaring('ABundle', { as: null }));
    expect((await boot(project)).result.bundles).to.eql(['ABundle', 'BlogBundle']);
  });
});
