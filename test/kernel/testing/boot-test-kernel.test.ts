import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { BundlesAutoloader } from '../../../src/index.js';
import { Kernel } from '../../../src/kernel/index.js';
import { bootTestKernel } from '../../../src/kernel/testing/index.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, later } from '../support.js';

const BLOG = {
  manifest: { bundles: { BlogBundle: {} }, actionManager: './index.js#Actions', migrations: './migrations' },
  files: {
    'index.js': `
      export class BlogBundle { build(container, config) { container.set('blog.config', config); } }
      export class Mailer { send() { return 'sent'; } }
      export class Posts {
        constructor(...parts) { this.parts = parts; }
        show() { const [config, mailer, tagged] = this.parts; return { config, mail: [mailer, ...tagged].map((each) => each.send()) }; }
      }
      export class Actions {
        packageInstalledPostBoot(container) { container.get('blog.config').ran.push('installed'); }
        packageUninstalledPreBoot() {}
      }`,
    'migrations/1-first.js': "export const up = (container) => container.get('blog.config').ran.push('migrated');",
    'Resources/config/routing.yml': "blog: { path: /blog, controller: 'blog.posts::show' }",
    'Resources/config/config.yml': `
      parameters: { owner: nobody }
      blog: { title: Shipped, owner: '%owner%', ran: [] }
      services:
        blog.smtp: { class: ./index.js#Mailer, tags: [channel] }
        mailer: '@blog.smtp'
        blog.posts: { class: ./index.js#Posts, arguments: ['@blog.config', '@mailer', !tagged_iterator channel] }`,
  },
};

async function boot(options) {
  const kernel = await bootTestKernel(options);
  later(() => kernel.shutdown());
  return kernel;
}

const blogOf = async (kernel) => (await kernel.handle(new Request('http://localhost/blog'))).json();

describe('bootTestKernel()', () => {
  afterEach(cleanUp);

  it('boots several at once in test, each with its own actions, and writes nothing', async () => {
    // A test must not reach the ledger that the settings name.
    const app = makeProject({ 'config/config_test.yml': 'blog: { title: For tests }' })
      .install('blog', BLOG)
      .editPackageJson((json) => (json.bundleboot = { ledger: '%env(NO_SUCH_URL)%' }));
    const before = app.tree();
    const kernels = await Promise.all([undefined, true, false].map((actions) => boot({ dir: app.dir, actions })));
    const configs = (await Promise.all(kernels.map(blogOf))).map(({ config }) => config);
    expect(configs.map(({ ran }) => ran.join())).to.eql(['migrated,installed', 'migrated,installed', '']);
    expect(configs[0].title).to.equal('For tests');
    expect(app.tree()).to.eql(before);
  });

  it("reads an edited copy, and leaves the app's files and ledger as they are", async () => {
    const app = makeProject()
      .install('blog', BLOG)
      .install('news', { manifest: { bundles: { NewsBundle: {} } } });
    await new BundlesAutoloader(app.dir, 'test').getBundles();
    const copy = 'config/bundles/config/test/blog.yml';
    const before = app
      .write({ [copy]: app.read(copy).replace('Shipped', 'Edited') })
      .uninstall('news')
      .tree();
    expect((await blogOf(await boot({ dir: app.dir }))).config.title).to.equal('Edited');
    expect(app.tree()).to.eql(before);
  });

  it("lets config and services win over the app's class, even one that passes no options on", async () => {
    const app = makeProject().install('blog', BLOG);
    class AppKernel extends Kernel {
      constructor() {
        super({ dir: app.dir, environment: 'prod' });
      }
      registerBundles() {
        return new BundlesAutoloader(this.dir, this.environment).getBundles();
      }
      configureContainer(container, loader) {
        loader.configure('blog', { title: 'From the class', kept: true });
        container.setParameter('owner', 'the class').decorate('mailer', () => ({ send: () => 'decorated' }));
      }
    }
    const before = app.tree();
    const fake = { send: () => 'faked' };
    const config = { blog: { title: 'From the test' }, parameters: { owner: 'the test' } };
    const kernel = await boot({ kernel: AppKernel, config, services: { mailer: fake }, actions: false });
    expect(kernel).to.be.instanceOf(AppKernel).and.include({ environment: 'test' });
    expect(kernel.container.get('mailer')).to.equal(fake);
    expect((await blogOf(kernel)).config).to.eql({ title: 'From the test', owner: 'the test', kept: true, ran: [] });
    expect(app.tree()).to.eql(before);
  });

  it('gives a stand-in the aliases and tags of its service', async () => {
    const { dir } = makeProject().install('blog', BLOG);
    for (const id of ['mailer', 'blog.smtp']) {
      const kernel = await boot({ dir, services: { [id]: { send: () => 'faked' } } });
      expect((await blogOf(kernel)).mail).to.eql(['faked', 'faked']);
    }
  });

  it('boots a bundle with no app, in a folder that goes with the kernel', async () => {
    const source = makeProject().install('blog', { ...BLOG, at: '.', as: null });
    const before = source.tree();
    const kernel = await boot({ packages: [pathToFileURL(source.dir)] });
    expect((await blogOf(kernel)).config).to.eql({ title: 'Shipped', owner: 'nobody', ran: ['migrated', 'installed'] });
    expect(existsSync(join(kernel.dir, 'package.json'))).to.equal(true);
    await kernel.shutdown();
    expect(existsSync(kernel.dir)).to.equal(false);
    expect(source.tree()).to.eql(before);
  });

  it('adds bundles to those of an app, and imports through importModule', async () => {
    const source = makeProject().install('blog', { ...BLOG, at: '.', as: null });
    const local = { at: 'bundles/news', as: null, manifest: { bundles: { NewsBundle: {} } } };
    const app = makeProject({ 'config/config.yml': 'blog: { title: Mine }' }).install('news', local);
    const urls = new Set();
    const importModule = (url) => urls.add(url) && import(url);
    expect((await blogOf(await boot({ dir: app.dir, packages: [source.dir], importModule }))).config.title).to.equal(
      'Mine',
    );
    const files = [source.path('index.js'), source.path('migrations/1-first.js'), app.path('bundles/news/index.js')];
    expect([...urls]).to.have.members(files.map((file) => pathToFileURL(file).href));
  });

  it('takes a package by any name that its manifest may have', async () => {
    for (const name of ['autoloader.json', 'Autoload.json']) {
      const source = makeProject().install('blog', { ...BLOG, at: '.', as: null });
      source.remove('autoload.json').write({ [name]: BLOG.manifest });
      expect((await blogOf(await boot({ packages: [source.dir] }))).config.title).to.equal('Shipped');
    }
  });

  it('refuses what would otherwise be ignored', async () => {
    const { dir } = makeProject().install('blog', BLOG);
    await expectError(boot({ dir, services: { mailr: {} } }), 'SERVICE_NOT_FOUND', 'Did you mean "mailer"?');
    await expectError(boot({ dir, service: {} }), 'INVALID_ARGUMENT', 'Did you mean "services"?');
    await expectError(boot({ dir, config: { services: {} } }), 'INVALID_ARGUMENT', 'the option "services"');
    await expectError(boot({ kernel: new Kernel() }), 'INVALID_ARGUMENT', 'takes a class');
    await expectError(boot({ packages: [dir] }), 'INVALID_ARGUMENT', 'has no autoload.json');
  });
});
