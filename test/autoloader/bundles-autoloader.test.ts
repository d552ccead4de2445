import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { BundlebootError, BundlesAutoloader } from '../../src/index.js';
import { autoload, bootNames, declaring } from '../helpers/autoload.js';
import { expectError, makeProject } from '../helpers/project.js';

const INDEX = `import { appendFileSync } from 'node:fs';
  const note = (text) => appendFileSync(new URL('../../../log', import.meta.url), text + ' ');
  note('import');
  export class BlogBundle { constructor() { note('new'); } }
  export class Actions {
    packageInstalledPreBoot() { note('pre'); }
    packageInstalledPostBoot(container) { note('post:' + container); }
  }`;

function blogProject(files = {}) {
  return makeProject({ log: '', ...files }).install('@acme/blog', {
    manifest: { bundles: { BlogBundle: '' }, actionManager: 'Actions' },
    files: {
      'index.js': INDEX,
      'Resources/config/config.yml': 'blog: { title: Blog, env: "%kernel.environment%" }',
      'Resources/config/config_dev.yaml': 'blog: { title: Dev }',
      'Resources/config/routing.yml': 'post: { path: "/posts/{id}", methods: GET }',
    },
  });
}

describe('BundlesAutoloader', () => {
  it('does no I/O when it is made, and plans without writing or running anything', async () => {
    const lost = new BundlesAutoloader('/no/such/folder', 'dev');
    await expectError(lost.getPlan(), 'PROJECT_NOT_FOUND');
    const project = blogProject();
    const before = project.tree();
    const plan = await autoload(project).getPlan();
    expect(project.tree()).to.eql(before);
    expect(JSON.parse(JSON.stringify(plan))).to.eql(plan);
    expect(plan).to.deep.include({ environment: 'dev', skipped: [], warnings: [] });
    expect(plan.bundles[0]).to.deep.include({
      name: 'BlogBundle',
      configKey: 'blog',
      package: '@acme/blog',
      version: '1.0.0',
      dir: project.path('node_modules/@acme/blog'),
      overrides: [],
      reason: 'declared by @acme/blog, a dependency of the app',
    });
  });

  it('gives config files, config and routes without running bundle code', async () => {
    const project = blogProject({ 'config/config.yml': 'blog: { own: true }' });
    const autoloader = autoload(project, 'Development');
    const published = ['@acme+blog.yml', '@acme+blog@dev.yml'].map((name) =>
      project.path('config/bundles/config/dev', name),
    );
    expect(await autoloader.getConfigFiles()).to.eql(published);
    expect(await autoloader.getConfig()).to.eql({ blog: { title: 'Dev', env: 'dev', own: true } });
    expect((await autoloader.getRoutes())[0]).to.deep.include({ name: 'post', path: '/posts/{id}', methods: ['GET'] });
    expect(project.read('log')).to.equal('');
  });

  it('works in any order, also all at once, and repeats no work', async () => {
    const project = blogProject();
    const autoloader = autoload(project);
    await Promise.all([autoloader.postBoot('c'), autoloader.postBoot('c'), autoloader.getRoutes()]);
    const [first, second] = await Promise.all([autoloader.getBundles(), autoloader.getBundles()]);
    await autoloader.runActions('again');
    expect(first[0]).to.equal(second[0]);
    expect(first).not.to.equal(second);
    expect(project.read('log')).to.equal('import pre post:c new ');
  });

  it('tries again after a failure', async () => {
    const project = blogProject({ 'config/config.yml': 'a: [' });
    const autoloader = autoload(project);
    expect(await expectError(autoloader.getBundles(), 'INVALID_YAML')).to.be.instanceOf(BundlebootError);
    project.remove('config');
    expect(await autoloader.getBundles()).to.have.length(1);
  });

  it('sees config that an install action wrote', async () => {
    const source = `import { writeFileSync } from 'node:fs';
      export class B {}
      export class A { packageInstalledPreBoot({ kernelDir }) { writeFileSync(kernelDir + '/config/config.yml', 'made: 1'); } }`;
    const autoloader = autoload(
      makeProject().install('p', {
        manifest: { bundles: { B: '' }, actionManager: 'A' },
        files: { 'index.js': source },
      }),
    );
    await autoloader.getBundles();
    expect(await autoloader.getConfig()).to.eql({ made: 1 });
  });

  it("warns when the app's routing file leaves the bundles' routes out", async () => {
    const autoloader = autoload(blogProject({ 'config/routing.yml': 'home: { path: / }' }));
    expect(await autoloader.getRoutes()).to.have.length(1);
    expect(autoloader.warnings.join()).to.include('the routes of @acme/blog are not loaded');
  });

  it('runs the route loaders that the settings name', async () => {
    const project = blogProject({
      'config/routing.yml':
        'pages: { resource: about, type: pages, prefix: /p }\nbundles: { resource: ., type: bootstrap }',
      'pages.js': 'export const load = async (resource) => ({ [resource]: { path: "/" + resource } });',
    });
    const routes = await autoload(project, 'dev', [], { routeLoaders: { pages: './pages.js#load' } }).getRoutes();
    expect(routes.map(({ path }) => path)).to.eql(['/p/about', '/posts/{id}']);
  });
});

describe('bundles that the app gives', () => {
  class AppBundle {}

  it('come first, and are described', async () => {
    const given = [new AppBundle(), function cors() {}];
    const autoloader = autoload(blogProject(), 'dev', given);
    const bundles = await autoloader.getBundles();
    expect(bundles.slice(0, 2)).to.have.ordered.members(given);
    expect(autoloader.describe(given[0])).to.include({
      name: 'AppBundle',
      configKey: 'app',
      reason: 'given by the app',
    });
    expect((await autoloader.getPlan()).bundles.map(({ name }) => name)).to.eql(['AppBundle', 'cors', 'BlogBundle']);
    await expectError(() => autoloader.describe({}), 'INVALID_ARGUMENT');
  });

  it('are never made again when a manifest declares them too, and keep their files', async () => {
    const project = blogProject().install('@a/first', declaring('FirstBundle'));
    const { BlogBundle } = await import(pathToFileURL(project.path('node_modules/@acme/blog/index.js')).href);
    const own = new BlogBundle();
    expect(await bootNames(project, 'dev', [], { actions: false })).to.eql(['FirstBundle', 'BlogBundle']);
    project.write({ log: '' });
    const autoloader = autoload(project, 'dev', [own, new AppBundle()], { actions: false });
    const bundles = await autoloader.getBundles();
    expect(bundles.map((each) => each.constructor.name)).to.eql(['BlogBundle', 'AppBundle', 'FirstBundle']);
    expect(bundles[0]).to.equal(own);
    expect([project.read('log'), autoloader.warnings]).to.eql(['', []]);
    expect(await autoloader.getConfig()).to.have.property('blog');
    expect(await bootNames(project, 'dev', [], { actions: false })).to.eql(['FirstBundle', 'BlogBundle']);
  });

  it('are recognised under the name that a manifest gives them', async () => {
    const project = makeProject().install('p', declaring({ Inner: { name: 'OuterBundle' } }));
    const { Inner } = await import(pathToFileURL(project.path('node_modules/p/index.js')).href);
    const own = new Inner();
    expect(await autoload(project, 'dev', [own]).getBundles()).to.have.ordered.members([own]);
  });

  it('may not share a name with a different bundle', async () => {
    class BlogBundle {}
    await expectError(
      autoload(blogProject(), 'dev', [new BlogBundle()]).getBundles(),
      'DUPLICATE_BUNDLE',
      '@acme/blog',
      'the app gives',
    );
  });

  it('must be instances', async () => {
    await expectError(() => new BundlesAutoloader('.', 'dev', [AppBundle]), 'INVALID_ARGUMENT', 'AppBundle is a class');
    await expectError(() => new BundlesAutoloader('.', 'dev', [undefined]), 'INVALID_ARGUMENT', 'index 0');
    await expectError(
      () => new BundlesAutoloader('.', 'dev', { actions: false }),
      'INVALID_ARGUMENT',
      'third argument',
    );
  });
});

describe('settings', () => {
  it('come from package.json, and options override them', async () => {
    const project = makeProject()
      .install('a', declaring('A', { as: null, at: 'features/a' }))
      .install('b', declaring('B'))
      .editPackageJson((json) => (json.bundleboot = { searchFolders: ['features'], exclude: ['b'] }));
    expect(await bootNames(project)).to.eql(['A']);
    expect(await bootNames(project, 'dev', [], { exclude: [], searchFolders: undefined })).to.eql(['A', 'B']);
  });

  it('are validated, without quoting a ledger URL', async () => {
    const withSettings = (bundleboot) => autoload(makeProject({ 'package.json': { bundleboot } })).getPlan();
    await expectError(withSettings({ exclued: [] }), 'INVALID_SETTINGS', 'package.json:3:5', 'Did you mean "exclude"?');
    await expectError(withSettings({ exclude: 'a' }), 'INVALID_SETTINGS', '"exclude" must be a list');
    const error = await expectError(
      withSettings({ ledger: 'mysql://u:hunter2@h/d' }),
      'INVALID_SETTINGS',
      'postgres://',
    );
    expect(error.message).not.to.include('hunter2');
    await expectError(
      autoload(makeProject(), 'dev', [], { actions: 'no' }).getPlan(),
      'INVALID_SETTINGS',
      'true or false',
    );
  });

  it('warn once of a kernel folder that the CLI would not find', async () => {
    const project = blogProject({ 'app/config/config.yml': 'here: true' });
    const warnings = [];
    const make = () =>
      new BundlesAutoloader(pathToFileURL(project.path('app')), 'dev', [], {
        onWarning: (text) => warnings.push(text),
      });
    const autoloader = make();
    await autoloader.getPlan();
    expect(await autoloader.getConfig()).to.include({ here: true });
    expect(project.has('app/config/bundles/lock.json') && project.has('.bundleboot')).to.equal(true);
    project.editPackageJson((json) => (json.bundleboot = { kernelDir: './app/' }));
    await make().getConfig();
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include('"kernelDir": "app"');
  });

  it('refuse an environment name that is no plain word', async () => {
    for (const name of ['', '../x', 'a/b', 'dev prod', '.', 'nul', 7]) {
      await expectError(() => new BundlesAutoloader('.', name), 'INVALID_ENVIRONMENT');
    }
  });
});
