import { dirname } from 'node:path';
import { expect } from 'chai';
import { autoload } from '../helpers/autoload.js';
import { installBundle } from '../helpers/booting.js';
import { expectError, makeProject } from '../helpers/project.js';
import { cleanUp, makeKernel } from '../kernel/support.js';

const POST = '@BlogBundle/Resources/views/post.html';
const OVERRIDE = 'Resources/overrides/BlogBundle/views/post.html';

/** `dark` overrides the blog through `theme`, and `winter` through a bundle that is off. `shop` only has the file. */
function site(files = {}) {
  const app = makeProject(files);
  installBundle(app, 'blog', { files: { 'Resources/views/post.html': '', 'Resources/views/list.html': '' } });
  const bundles = {
    theme: { overrides: 'BlogBundle' },
    dark: { overrides: 'ThemeBundle' },
    shop: { requires: 'BlogBundle' },
    snow: { overrides: 'BlogBundle', environments: 'prod' },
    winter: { overrides: 'SnowBundle' },
  };
  for (const [name, bundle] of Object.entries(bundles)) installBundle(app, name, { bundle, files: { [OVERRIDE]: '' } });
  return app;
}

describe('locateResource()', () => {
  afterEach(cleanUp);

  it("finds the app's override, then the bundles' from the latest, then the original", async () => {
    const app = site({ [OVERRIDE]: '' });
    const autoloader = autoload(app);
    const original = app.path('node_modules/blog/Resources/views/post.html');
    const overrides = ['.', 'node_modules/winter', 'node_modules/dark', 'node_modules/theme'].map((dir) =>
      app.path(dir, OVERRIDE),
    );
    expect(await autoloader.locateResource(POST, { all: true })).to.eql([...overrides, original]);
    expect(await autoloader.locateResource(POST)).to.equal(overrides[0]);
    expect(await autoloader.locateResource(POST.replace('@', '@!'))).to.equal(original);
    expect(await autoloader.locateResource(POST.replace('post', 'list'))).to.equal(original.replace('post', 'list'));
    const folders = await autoloader.locateResource('@BlogBundle/Resources/views/', { all: true });
    expect(folders).to.eql([...overrides, original].map((file) => dirname(file)));
    app.remove(OVERRIDE);
    expect(await autoloader.locateResource(POST)).to.equal(overrides[1]);
  });

  it('takes a kernel folder, a lower-case folder and a bundle that is given in code', async () => {
    const app = makeProject({ 'app/resources/overrides/BlogBundle/a.txt': '', 'Resources/own.txt': '' });
    installBundle(app, 'blog');
    const autoloader = autoload({ dir: app.path('app') }, 'dev', [{ name: 'AppBundle' }]);
    expect(await autoloader.locateResource('@BlogBundle/Resources/a.txt')).to.match(/app.resources.overrides/i);
    expect(await autoloader.locateResource('@AppBundle\\Resources\\own.txt')).to.equal(app.path('Resources/own.txt'));
  });

  it('refuses a name that leaves the folders, and says where it looked', async () => {
    const autoloader = autoload(site());
    const locate = (name) => autoloader.locateResource(name);
    for (const rest of ['../package.json', 'views/../../package.json', '..\\package.json', '.. /package.json', 'a\0']) {
      await expectError(locate(`@BlogBundle/Resources/${rest}`), 'INVALID_ARGUMENT', 'leads out');
    }
    await expectError(locate(`@BlogBundle/Resources/${import.meta.filename}`), 'RESOURCE_NOT_FOUND');
    await expectError(locate('@BlogBundle/views/post.html'), 'INVALID_ARGUMENT', POST);
    await expectError(locate(undefined), 'INVALID_ARGUMENT', 'names no file');
    await expectError(locate('@BlgoBundle/Resources/a'), 'RESOURCE_NOT_FOUND', 'Did you mean "BlogBundle"');
    await expectError(locate('@SnowBundle/Resources/a'), 'RESOURCE_NOT_FOUND', 'no active bundle');
    await expectError(locate('@BlogBundle/Resources/a'), 'RESOURCE_NOT_FOUND', /blog.Resources.a/);
    expect(await autoloader.locateResource('@BlogBundle/Resources/a', { all: true })).to.eql([]);
  });

  it('leaves config imports alone, and gives the folders as kernel.bundles', async () => {
    const app = makeProject({
      'config/config.yml': "imports: ['@BlogBundle/Resources/more.yml']\nfolders: '%kernel.bundles%'",
      'Resources/overrides/BlogBundle/more.yml': 'from: override',
    });
    installBundle(app, 'blog', { files: { 'Resources/more.yml': 'from: original' } });
    expect(await autoload(app, 'dev', [{ name: 'AppBundle' }]).getConfig()).to.deep.include({
      from: 'original',
      folders: { AppBundle: app.dir, BlogBundle: app.path('node_modules/blog') },
    });
  });

  it('is synchronous on the kernel, from configureContainer() on', async () => {
    const project = site();
    const kernel = makeKernel({
      project,
      configureContainer(container) {
        container.set('template', this.locateResource(POST));
      },
    });
    await expectError(() => kernel.locateResource(POST), 'NOT_BOOTED');
    await kernel.boot();
    expect(kernel.container.get('template')).to.equal(project.path('node_modules/winter', OVERRIDE));
    expect(kernel.container.getParameter('kernel.bundles').BlogBundle).to.equal(project.path('node_modules/blog'));
  });
});
