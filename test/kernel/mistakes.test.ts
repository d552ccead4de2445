import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import express from 'express';
import fastify from 'fastify';
import { autoload } from '../helpers/autoload.js';
import { installBundle } from '../helpers/booting.js';
import { expectError, makeProject } from '../helpers/project.js';
import { cleanUp, later, makeKernel, send } from './support.js';

const OWN = 'home: { path: / }\n';

async function booted(files, members = {}) {
  const project = installBundle(installBundle(makeProject(files), 'blog'), '@acme/shop', {
    files: {
      'index.js': "export class ShopBundle { configureRoutes(routes) { routes.add('cart', '/cart', () => ''); } }",
    },
  });
  installBundle(project, 'idle', { files: { 'Resources/config/routing.yml': 'when@prod: { q: { path: /q } }' } });
  const kernel = makeKernel({ project, ...members });
  await kernel.boot();
  return { project, warnings: kernel.warnings, routes: kernel.router.routes.map(({ name }) => name) };
}

describe('files that nothing loads', () => {
  afterEach(cleanUp);

  it('warn at each boot, naming the packages whose routes are lost', async () => {
    const files = { 'config/routing.yml': OWN, 'config/routes.yaml': 'a: { path: /a }', 'config/services.yml': '' };
    const { project, warnings } = await booted(files);
    expect(warnings).to.have.length(3);
    expect(warnings.join('\n')).to.match(/services\.yml[^]*routes\.yaml[^]*routes of @acme\/shop, blog are not loaded/);
    const warm = makeKernel({ project });
    await warm.boot();
    expect(warm.warnings).to.eql(warnings);
  });

  it('include config/packages, with the imports that load it', async () => {
    const { project, warnings } = await booted({
      'config/packages/blog.yaml': 'blog: { title: Mine }',
      'config/packages/README.md': '',
      'config/packages/test/blog.yml': 'blog: { size: 1 }',
      'config/packages/prod/blog.yml': 'blog: { size: 2 }',
    });
    expect(warnings.join('\n')).to.match(
      /^config\/packages: .* blog\.yaml,[^]*^config\/packages\/test: .* blog\.yml,/m,
    );
    const plain = autoload(project, 'test');
    await plain.getConfig();
    expect(plain.warnings).to.eql(warnings);
    const imports = warnings.map((warning) => warning.slice(warning.indexOf('- {')));
    const mended = autoload(project.write({ 'config/config.yml': ['imports:', ...imports].join('\n') }), 'test');
    expect((await mended.getConfig()).blog).to.include({ title: 'Mine', size: 1 });
    const kernel = makeKernel({ project });
    await kernel.boot();
    expect([mended.warnings, kernel.warnings]).to.eql([[], []]);
  });

  it('do not warn if a file or code imports them', async () => {
    const files = {
      'config/routing.yml': "shop: { resource: '@ShopBundle/Resources/config/routing.yml' }",
      'config/routes.yml': OWN,
      'config/services.yml': '',
    };
    const { warnings, routes } = await booted(files, {
      configureContainer: (_, loader) => loader.load('config/services.yml'),
      configureRoutes: (routes) =>
        routes.import('config/routes.yml').import('@BlogBundle/Resources/config/routing.yml'),
    });
    expect([warnings, routes]).to.eql([[], ['home', 'blog', 'cart', 'shop']]);
  });

  it('do not warn of what the bootstrap import excludes, by bundle, package or glob', async () => {
    for (const [exclude, expected] of [
      ['ShopBundle', ['blog']],
      ['[blog]', ['shop', 'cart']],
      ["'*'", []],
    ]) {
      const { warnings, routes } = await booted({
        'config/routing.yml': `all: { resource: ., type: bootstrap, exclude: ${exclude} }`,
      });
      expect([warnings, routes]).to.eql([[], expected]);
    }
  });
});

describe('a near miss of a built-in name', () => {
  afterEach(cleanUp);
  class Auth {
    handle() {}
  }
  const bootWith = (configureContainer) => makeKernel({ configureContainer }).boot();
  const tagged = (tag) => (container) => container.register(Auth, { tags: [tag] });

  it('fails the boot with the suggestion', async () => {
    const fails = (attempt, meant) => expectError(attempt, 'INVALID_SERVICE', 'Auth', `Did you mean "${meant}"?`);
    await fails(bootWith(tagged({ name: 'kernel.event_listner', event: 'kernel.request' })), 'kernel.event_listener');
    await fails(bootWith(tagged({ name: 'kernel.event_listener', event: 'kernel.requst' })), 'kernel.request');
    await fails(bootWith(tagged('console.comand')), 'console.command');
    class AuthController extends Auth {
      static tags = [{ name: 'kernel.rout', path: '/' }];
    }
    await fails(makeKernel({ configureRoutes: (routes) => routes.import(AuthController) }).boot(), 'kernel.route');
    const kernel = makeKernel();
    await kernel.boot();
    const events = kernel.container.get('event_dispatcher');
    await fails(() => events.addListener('kernel.Response', Auth), 'kernel.response');
  });

  it("leaves the app's own names alone, and a tag that is asked for", async () => {
    const kernel = makeKernel({
      configureContainer(container) {
        container.register(Auth, {
          tags: ['console.commands', { name: 'kernel.event_listener', event: 'kernel.reset' }],
        });
        container.register('all', Array, { arguments: [container.ref('!tagged_iterator console.commands')] });
      },
    });
    await kernel.boot();
    expect(kernel.container.get('all').flat()).to.eql([new Auth()]);
  });
});

describe('a kernel that is mounted without calling its method', () => {
  afterEach(cleanUp);

  it('says so, where the host would wait for ever', async () => {
    const kernel = makeKernel();
    const app = express().set('env', 'test').use(kernel.middleware);
    const server = app.listen(0, '127.0.0.1');
    await once(server, 'listening');
    later(() => server.close());
    expect((await send(`http://127.0.0.1:${server.address().port}`, '/')).text).to.include('kernel.middleware())');
    await expectError(fastify().register(kernel.plugin).ready(), 'INVALID_ARGUMENT', 'kernel.plugin())');
  });
});

describe('a TypeScript app', () => {
  afterEach(cleanUp);

  it('finds its classes beside the running file, compiled or not', async () => {
    const source = (word) => `export class Greeter { word = '${word}'; }`;
    const project = makeProject({
      'src/services/greeter.ts': source('source'),
      'dist/services/greeter.js': source('compiled'),
      'dist/services/greeter.d.ts': 'export declare class Greeter {}',
      'dist/services/skip.js': 'throw new Error("not excluded")',
    });
    for (const [entry, word] of [
      ['src/app.ts', 'source'],
      ['dist/app.js', 'compiled'],
    ]) {
      const beside = (path) => new URL(path, pathToFileURL(project.path(entry)));
      const configureContainer = (container) =>
        container.registerGlob(beside('./services'), { exclude: beside('./services/skip.*') });
      const kernel = makeKernel({ project, configureContainer });
      await kernel.boot();
      expect(kernel.container.get('Greeter').word).to.equal(word);
    }
  });

  it('is told of tsx when Node.js cannot run a module', async () => {
    const project = makeProject({ 'app.ts': 'enum A {}' });
    const { status, stderr } = await project.cli(['build', '--entry', 'app.ts']);
    expect([status, stderr.includes('--import tsx')]).to.eql([1, true]);
  });
});

describe('a kernel in a cluster worker', () => {
  it('ends with status 1 if its boot fails', async () => {
    const project = makeProject({
      'config/config.yml': 'kernel: { body_limit: lots }',
      'app.js': `import cluster from 'node:cluster';
        import { Kernel } from 'bundleboot/kernel';
        if (cluster.isPrimary) cluster.fork().on('exit', (status) => console.log(status));
        else new Kernel().run();`,
    }).linkBundleboot();
    const { stdout, stderr } = await project.node(['app.js']);
    expect(stderr).to.include('kernel.body_limit');
    expect(stdout).to.equal('1\n');
  });
});
