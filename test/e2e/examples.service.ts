import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { examplesDir } from '../../examples/demo/sandbox.js';
import { serve } from '../../examples/demo/serve.js';
import { makeProject, repoRoot, run, scratchDir } from '../helpers/project.js';
import { dependOn, startExampleRegistry } from './support.js';

const FASTIFY_APP = `
import { BundlesAutoloader } from 'bundleboot';
import Fastify from 'fastify';

const autoloader = new BundlesAutoloader(import.meta.dirname);
const config = await autoloader.getConfig();
const app = Fastify();
for (const bundle of await autoloader.getBundles()) app.register(bundle, config[autoloader.describe(bundle).configKey]);
app.get('/', async () => 'Hello');
console.log('Listening on ' + (await app.listen({ port: 0, host: '127.0.0.1' })));
`;

describe('examples', function () {
  this.timeout(180_000);
  let server;
  const start = async (app, script) => {
    server = await serve([script], { cwd: app.dir, env: { ...process.env, APP_ENV: 'dev' } });
  };
  const textAt = async (path) => (await fetch(server.url + path)).text();
  afterEach(() => server?.stop());

  it('the demo passes, and leaves nothing behind', async () => {
    const temp = scratchDir('temp');
    const env = { TMPDIR: temp, TEMP: temp, NODE_ENV: 'production', NODE_DISABLE_COMPILE_CACHE: '1' };
    const { status, stdout, stderr } = await run(process.execPath, ['examples/demo.js'], { cwd: repoRoot, env });
    expect(status, stdout + stderr).to.equal(0);
    expect(stdout).to.include('Every step did what it says.');
    expect(readdirSync(temp)).to.eql([]);
  });

  it('the one-file app has at most 25 lines, serves a route and runs a command', async () => {
    const source = readFileSync(join(examplesDir, 'one-file.js'), 'utf8');
    expect(source.trimEnd().split('\n')).to.have.length.at.most(25);
    const app = makeProject({ 'app.js': source }).linkBundleboot();
    expect(await app.node(['app.js', 'greet', 'Ada'])).to.include({ status: 0, stdout: 'Hello, Ada!\n' });
    await start(app, 'app.js');
    expect(await textAt('/hello/Ada')).to.equal('Hello, Ada!');
  });

  it("the Express app serves a bundle's routes with the app's config, and passes on the rest", async () => {
    const app = makeProject().linkBundleboot('express');
    cpSync(join(examplesDir, 'express'), app.dir, { recursive: true });
    await start(app, 'server.js');
    expect(await textAt('/')).to.equal('["/products/tea","/products/coffee"]');
    expect(await textAt('/products/tea')).to.equal('{"name":"tea","price":"4 EUR"}');
    for (const path of ['/products/milk', '/products/7']) expect(await textAt(path)).to.include(`Cannot GET ${path}`);
  });

  describe('installed with npm', () => {
    // One install serves both apps: the plain Fastify one lies in a subfolder, with a package.json of its own.
    const app = makeProject();

    before(async () => {
      const registry = (await startExampleRegistry()).publishPackage('security-bundle', {
        manifest: { bundles: { '@fastify/cors': '', '@fastify/helmet': { name: 'HeadersBundle' } } },
        json: { dependencies: dependOn('@fastify/cors', '@fastify/helmet') },
        files: { 'Resources/config/config.yml': 'cors: { origin: https://bundle.example, credentials: true }\n' },
      });
      cpSync(join(examplesDir, 'express-kernel'), app.dir, { recursive: true });
      await registry.npm(app, ['install', 'security-bundle']);
      registry.close();
    });

    it('the Express app with the kernel serves its own pages and, under a prefix, the themed blog', async () => {
      await start(app, 'server.js');
      expect(await textAt('/')).to.include('The shop');
      expect(await textAt('/news/about')).to.include('Express serves this page');
      const list = await textAt('/news/blog');
      expect(list).to.include('News from the shop').and.include('Midnight theme');
      expect(await textAt(/href="([^"]+)">Hello, world/.exec(list)[1])).to.include('The blog wrote this post');
    });

    it("the blog escapes a post's title and text", async () => {
      app.write({ 'console.js': readFileSync(join(examplesDir, 'app/app.js')) });
      const { stdout } = await app.node(['console.js', 'blog:write', '<i>Tom & "Jerry"', '<script>1</script>']);
      expect(stdout).to.include('Published /blog/i-tom-jerry');
      await start(app, 'server.js');
      expect(await textAt('/news/blog'))
        .to.include('&lt;i&gt;Tom &amp; &quot;Jerry&quot;')
        .and.not.include('<i>');
      expect(await textAt('/news/blog/i-tom-jerry'))
        .to.include('&lt;script&gt;')
        .and.not.match(/<script>|<i>/);
    });

    it('a plain Fastify app registers @fastify/cors and @fastify/helmet from a manifest, with their config', async () => {
      app.write({
        'plain/package.json': { type: 'module', dependencies: dependOn('bundleboot', 'fastify', 'security-bundle') },
        'plain/config/config.yml': 'cors: { origin: https://app.example }\nheaders: { frameguard: { action: deny } }\n',
        'plain/server.js': FASTIFY_APP,
      });
      await start(app, 'plain/server.js');
      const { headers } = await fetch(server.url);
      expect(Object.fromEntries(headers)).to.include({
        'access-control-allow-origin': 'https://app.example',
        'access-control-allow-credentials': 'true',
        'x-frame-options': 'DENY',
        'x-content-type-options': 'nosniff',
      });
    });

    it("require('bundleboot') works from CommonJS", async () => {
      app.write({
        'list.cjs': `
          const { BundlesAutoloader } = require('bundleboot');
          const { Kernel } = require('bundleboot/kernel');
          const autoloader = new BundlesAutoloader(__dirname, 'dev', [], { actions: false });
          autoloader.getBundles().then((all) => console.log(Kernel.name, ...all.map((each) => autoloader.describe(each).name)));`,
      });
      const { stdout, stderr } = await app.node(['list.cjs']);
      expect(stdout, stderr).to.equal('Kernel BlogBundle FeedBundle ThemeBundle CorsBundle HeadersBundle\n');
    });
  });
});
