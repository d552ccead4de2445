import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { cleanUp, send, start } from '../kernel/support.js';
import { makeProject, repoRoot, scratchDir } from '../helpers/project.js';
import { succeed } from '../helpers/real-registry.js';
import { AUTOLOADER, KERNEL, MIXED } from './consumers.js';

const tool = (cwd, name, ...args) => succeed(cwd, join(repoRoot, 'node_modules/.bin', name), ...args);

/** A repository with the working tree as its one commit, so that uncommitted changes are tested too. */
async function commitWorkingTree() {
  const dir = scratchDir('bundleboot');
  const files = await succeed(repoRoot, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of files.split('\0')) {
    if (file && existsSync(join(repoRoot, file))) cpSync(join(repoRoot, file), join(dir, file));
  }
  const git = (...args) => succeed(dir, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args);
  await git('init');
  await git('add', '--all');
  await git('commit', '--no-gpg-sign', '--message', 'Test');
  return `git+${pathToFileURL(dir)}`;
}

async function install(spec) {
  const app = makeProject();
  await succeed(app.dir, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', spec);
  return app;
}

const addPeer = (app, name) => app.link(`node_modules/${name}`, join(repoRoot, 'node_modules', name));

const BLOG = {
  manifest: { bundles: { BlogBundle: '' }, actionManager: 'Actions' },
  json: { type: 'commonjs' },
  files: {
    'index.js': `const { ActionManager } = require('bundleboot');
      exports.BlogBundle = class BlogBundle {};
      exports.list = () => 'Posts';
      exports.Actions = class extends ActionManager {
        packageInstalledPreBoot() { console.log('installed'); }
        packageUninstalledPreBoot() { console.log('uninstalled'); }
      };`,
    'Resources/config/config.yml': 'blog: { title: Notes }',
    'Resources/config/routing.yml': 'blog: { path: /blog, controller: ./index.js#list }',
  },
};

const BOOT = `const autoloader = new BundlesAutoloader('.', 'dev');
autoloader.getBundles().then(async (bundles) => {
  const [config, routes] = [await autoloader.getConfig(), await autoloader.getRoutes()];
  console.log(JSON.stringify([bundles.map((each) => each.constructor.name), config.blog, routes.map((each) => each.path)]));
});`;

async function doTheMainJob(app) {
  const cli = (...args) => succeed(app.dir, app.path('node_modules/.bin/bundleboot'), ...args);
  const boot = (file) => succeed(app.dir, process.execPath, file);
  const report = '[["BlogBundle"],{"title":"Notes"},["/blog"]]\n';
  app.install('blog-bundle', BLOG).write({
    'boot.mjs': `import { BundlesAutoloader } from 'bundleboot';\n${BOOT}`,
    'boot.cjs': `const { BundlesAutoloader } = require('bundleboot');\n${BOOT}`,
    'app.js': `import { Kernel } from 'bundleboot/kernel';\nnew Kernel().run();`,
  });
  expect(['fastify', 'pg', 'bullmq', 'ioredis'].filter((name) => app.has(`node_modules/${name}`))).to.eql([]);
  expect(await boot('boot.mjs')).to.equal(`installed\n${report}`);
  expect(await boot('boot.cjs')).to.equal(report);
  expect(JSON.parse(await cli('list', '--json')).bundles.map(({ name }) => name)).to.eql(['BlogBundle']);
  await cli('check');

  expect((await start(app).ended).output).to.include('npm install fastify');
  const url = await start(addPeer(app, 'fastify')).until(/http:\/\/127\.0\.0\.1:\d+/);
  expect((await send(url, '/blog')).text).to.equal('Posts');

  app.uninstall('blog-bundle');
  expect(await cli('sync')).to.match(/^uninstalled$/m);
  expect(await boot('boot.mjs')).to.equal('[[],null,[]]\n');
}

function compile(app, files, settings) {
  const strict = { strict: true, exactOptionalPropertyTypes: true, skipLibCheck: false, skipDefaultLibCheck: true };
  const compilerOptions = { ...strict, target: 'es2022', declaration: true, noEmit: true, types: [], ...settings };
  app.write({ ...files, 'tsconfig.json': { compilerOptions, files: Object.keys(files) } });
  return tool(app.dir, 'tsc');
}

describe('the package', function () {
  this.timeout(300_000);
  let tarball, packed, fromGit;
  before(async () => {
    // By far the slowest step: npm installs the dev dependencies to build it.
    fromGit = install(await commitWorkingTree());
    fromGit.catch(() => {});
    const dir = scratchDir('tarball');
    const output = await succeed(repoRoot, 'npm', 'pack', '--pack-destination', dir);
    tarball = join(dir, output.trim().split('\n').at(-1));
    packed = await install(tarball);
  });
  afterEach(cleanUp);

  it('holds the build, the recipes, the schemas and the public types, and nothing else', () => {
    const files = Object.keys(packed.tree('node_modules/bundleboot'));
    const top = new Set(files.map((file) => file.split('/')[2]));
    expect([...top]).to.have.members(['LICENSE', 'README.md', 'package.json', 'dist', 'recipes', 'schema']);
    for (const file of [
      'schema/autoload.schema.json',
      'dist/ui/index.html',
      'recipes/@fastify+cors/Resources/config/config.yml',
    ]) {
      expect(files).to.include(`node_modules/bundleboot/${file}`);
    }
    expect(files.filter((file) => /dist\/types\/(cli|cache|ledger|discovery|ui)\//.test(file))).to.eql([]);
  });

  it('passes publint and Are the Types Wrong', async () => {
    await tool(repoRoot, 'publint', 'run', tarball, '--strict');
    await tool(repoRoot, 'attw', tarball, '--no-definitely-typed');
  });

  it('has types for "bundleboot" that need no peer and no @types/node', async () => {
    expect(['fastify', '@types/node'].filter((name) => packed.has(`node_modules/${name}`))).to.eql([]);
    await compile(packed, { 'main.mts': AUTOLOADER, 'main.cts': AUTOLOADER }, { module: 'node16' });
    await compile(packed, { 'main.ts': AUTOLOADER }, { module: 'preserve' });
  });

  it('does the main job when installed from the tarball', () => doTheMainJob(packed));

  it('has types for the other entry points, the same ones for ESM and CommonJS', async () => {
    const files = { 'mixed.mts': MIXED };
    for (const format of ['mts', 'cts']) files[`kernel.${format}`] = KERNEL.replaceAll('FORMAT', format);
    if (!packed.has('node_modules/fastify')) addPeer(packed, 'fastify');
    await compile(addPeer(packed, '@types/node'), files, { module: 'node16', types: ['node'] });
  });

  it('does the main job when installed from a git URL', async () => {
    const app = await fromGit;
    expect(app.has('node_modules/bundleboot/dist/types/index.d.mts')).to.equal(true);
    await doTheMainJob(app);
  });
});
