import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import { initApp } from '../../../src/tools/scaffold/init-app.js';
import { deriveNames } from '../../../src/tools/scaffold/names.js';
import { VERSIONS } from '../../../src/tools/scaffold/versions.js';
import { withCommands } from '../packages/support.js';
import { expectError, makeProject, Project, scratchDir } from '../../helpers/project.js';
import { startRegistry } from '../../helpers/registry.js';

/** Starts the app, and returns the text of its answers. */
async function visit(app, entry, ...paths) {
  const child = spawn(process.execPath, [entry], { cwd: app.dir, env: { PORT: '0' } });
  const closed = once(child, 'close');
  try {
    const url = await new Promise((resolve, reject) => {
      let output = '';
      const read = (text) => /http:\/\/127[\d.]+:\d+/.exec((output += text))?.forEach(resolve);
      for (const stream of [child.stdout, child.stderr]) stream.on('data', read);
      void closed.then(() => reject(new Error(output)));
    });
    return await Promise.all(paths.map(async (path) => (await fetch(url + path)).text()));
  } finally {
    child.kill();
    await closed;
  }
}

describe('bundleboot init and create', () => {
  it('make an app, a local bundle and a package that all work untouched, with real npm', async function () {
    this.timeout(240_000);
    const registry = await startRegistry();
    const app = withCommands(new Project(scratchDir('My Café')), registry);
    await app.succeed('init');
    await registry.npm(app, ['install']);
    await app.succeed('create', 'PhotoAlbum');
    await app.fail(['create', 'photo-album-bundle'], 'ALREADY_EXISTS');

    const workshop = withCommands(new Project(scratchDir()), registry);
    const { dir } = await workshop.succeed('create', '@acme/blog', '--package');
    const blog = withCommands(new Project(workshop.path(dir)), registry);
    await registry.npm(blog, ['install', '--ignore-scripts']);
    expect((await registry.npm(blog, ['test'])).stdout).to.match(/pass 1\n/);
    expect(await blog.succeed('check')).to.deep.include({ kind: 'package', problems: [] });
    await registry.npm(blog, ['pack', '--ignore-scripts']);

    await app.succeed('add', blog.path('acme-blog-bundle-0.1.0.tgz'));
    expect(app.has('var/blog')).to.equal(true);
    expect(await app.succeed('check')).to.deep.include({ kind: 'app', problems: [] });
    const [home, ...answers] = await visit(app, 'app.js', '/', '/photo-album', '/blog');
    expect(home).to.include('<h1>It works</h1>');
    expect(answers).to.deep.equal(['PhotoAlbum', 'Blog'].map((name) => `{"message":"Hello from ${name}Bundle"}`));
    expect(app.json('package.json').name).to.equal('my-cafe');
    expect(app.has('var/blog/dev.jsonl')).to.equal(true);
    await app.succeed('remove', '@acme/blog-bundle');
    expect(app.has('var/blog/dev.jsonl')).to.equal(false);
    registry.close();
  });

  it('work in a CommonJS project, and change no byte of its package.json but to add', async () => {
    const lines = (...more) => ['\uFEFF{', '\t"files": ["a", "b"],', ...more, '}'].join('\r\n');
    const app = makeProject({
      'package.json': lines('\t"dependencies": {', '\t\t"fastify": "5"', '\t}'),
      'app.js': 'mine',
    });
    expect((await app.cli(['init', '--kernel-dir', 'etc'])).status).to.equal(0);
    const dependencies = [
      '\t"dependencies": {',
      '\t\t"fastify": "5",',
      `\t\t"bundleboot": "${VERSIONS.bundleboot}"`,
      '\t},',
    ];
    const rest = [
      '\t"scripts": {',
      '\t\t"start": "node app.mjs",',
      '\t\t"dev": "bundleboot dev"',
      '\t},',
      '\t"bundleboot": {',
      '\t\t"kernelDir": "etc",',
      '\t\t"entry": "app.mjs"',
      '\t}',
    ];
    expect(app.read('package.json')).to.equal(lines(...dependencies, ...rest));
    await app.linkBundleboot('fastify').cli(['create', 'blog']);
    expect((await app.cli(['list'])).stdout).to.include('BlogBundle');
    expect((await visit(app, 'app.mjs', '/', '/blog')).join()).to.match(/It works[^]*Hello from BlogBundle/);
    expect(initApp(app.dir, undefined)).to.deep.equal({ created: [], added: [], todo: [] });
  });

  it('overwrite nothing, and say what to add', () => {
    const mine = { 'app.js': 'mine', 'config/routing.yaml': '# type: bootstrap', 'config/config.yml': 'a: 1' };
    const app = makeProject(mine);
    const { created, todo } = initApp(app.dir, undefined);
    expect(created).to.deep.equal([]);
    expect(app.tree()).to.include(mine);
    expect(todo.join()).to.include('new AppKernel().run()').and.include('type: bootstrap');
  });

  it('take a name in any spelling, and nothing that is not one', async () => {
    for (const name of ['photo-album', 'PhotoAlbumBundle', 'photo_album_bundle', 'Photo Album']) {
      expect(deriveNames(name)).to.include({
        package: 'photo-album-bundle',
        bundle: 'PhotoAlbumBundle',
        key: 'photo_album',
      });
    }
    for (const name of ['', '../x', 'a/b', "x'y", '${x}', '3d', 'a\nb', 'bundle', 'kernel', 'null', '__proto__']) {
      await expectError(() => deriveNames(name), 'INVALID_ARGUMENT');
    }
  });
});
