import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { BundlesAutoloader } from '../../src/index.js';
import { Kernel } from '../../src/kernel/index.js';
import { expectError, makeProject } from '../helpers/project.js';

const makeApp = () => makeProject().install('blog', { manifest: { bundles: { BlogBundle: {} } } });
const urlIn = (app) => pathToFileURL(app.path('node_modules/blog/index.js')).href;

describe('the option instantiate: false', () => {
  it("gives classes as they are, the app's own too, and each once", async () => {
    const app = makeApp();
    const { BlogBundle } = await import(urlIn(app));
    class AppModule {}
    for (const own of [[AppModule], [AppModule, BlogBundle]]) {
      const autoloader = new BundlesAutoloader(app.dir, 'dev', own, { instantiate: false });
      expect(await autoloader.getBundles()).to.have.ordered.members([AppModule, BlogBundle]);
      expect(autoloader.describe(BlogBundle)).to.include({ package: 'blog', configKey: 'blog' });
    }
  });
});

describe('the option importModule', () => {
  class BlogBundle {}

  it('is asked for each module by its file URL', async () => {
    const app = makeApp();
    const importModule = async (url) => ({ [urlIn(app)]: { BlogBundle } })[url];
    const [bundle] = await new BundlesAutoloader(app.dir, 'dev', [], { importModule }).getBundles();
    expect(bundle).to.be.instanceOf(BlogBundle);
  });

  it('reaches the autoloader of a kernel, and its controllers', async () => {
    const app = makeApp().write({
      'home.js': '',
      'config/routing.yml': 'home: { path: /, controller: ./home.js#home }',
    });
    const kernel = new Kernel({ dir: app.dir, importModule: async () => ({ BlogBundle, home: () => 'stand-in' }) });
    expect(await (await kernel.handle(new Request('http://localhost/'))).text()).to.equal('stand-in');
    await kernel.shutdown();
  });

  it('fails like an import if it throws', async () => {
    const importModule = () => expect.fail('refused');
    const autoloader = new BundlesAutoloader(makeApp().dir, 'dev', [], { importModule });
    await expectError(autoloader.getBundles(), 'LOAD_FAILED', 'node_modules/blog/index.js', 'refused');
  });
});
