import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../support.js';

const BLOG = `export class BlogBundle {
  configSchema = {
    type: 'object',
    additionalProperties: false,
    required: ['title'],
    properties: { title: { type: 'string' }, per_page: { type: 'integer', default: 10 }, tags: { type: 'array' } },
  };
  build(container, config) { container.set('blog.config', config); }
}`;

function app(files, own = 'blog: { title: Shipped, tags: [a] }') {
  const shipped = { 'index.js': BLOG, 'Resources/config/config.yml': own };
  return makeProject(files).install('blog', { manifest: { bundles: { BlogBundle: '' } }, files: shipped });
}

async function configOf(options) {
  const kernel = makeKernel(options);
  await kernel.boot();
  return kernel.container.get('blog.config');
}

describe("a kernel's config", () => {
  afterEach(cleanUp);

  it('reaches a bundle merged, resolved from .env, and with defaults', async () => {
    const project = app({
      'config/config.yml': 'blog: { title: "%env(KERNEL_TEST_TITLE)%" }',
      '.env.test': 'KERNEL_TEST_TITLE=Mine',
    });
    expect(await configOf({ project })).to.eql({ title: 'Mine', tags: ['a'], per_page: 10 });
    delete process.env.KERNEL_TEST_TITLE;
  });

  it('names each wrong key and the file that set it, but not its value', async () => {
    const project = app({ 'config/config.yml': 'blog:\n  titel: x' }, 'blog:\n  per_page: hunter2');
    const parts = [
      '"blog.title" is missing',
      /config\/config.yml:2:\d+: "blog.titel" is an unknown key. Did you mean "title"/,
    ];
    const error = await expectError(
      configOf({ project }),
      'INVALID_CONFIG',
      ...parts,
      /blog.yml:2:\d+: "blog.per_page" must be integer/,
    );
    expect(error.message).to.not.include('hunter2');
  });

  it('refuses a schema that is none, and takes the newer drafts', async () => {
    const boot = (configSchema) =>
      makeKernel({
        bundles: [
          new (class ShopBundle {
            configSchema = configSchema;
          })(),
        ],
      }).boot();
    await expectError(boot({ type: 'text' }), 'INVALID_CONFIG', 'configSchema of ShopBundle');
    await expectError(
      boot({ $schema: 'https://json-schema.org/draft/2020-12/schema', required: ['a'] }),
      'INVALID_CONFIG',
      '"shop.a"',
    );
  });

  it('warns of a section that nobody owns, but not of one whose bundle is off', async () => {
    const project = app({ 'config/config.yml': 'blgo: {}\nprofiler: { key: "%env(NOT_SET_ANYWHERE)%" }' });
    project.install('profiler', { manifest: { bundles: { ProfilerBundle: { environments: 'dev' } } } });
    const kernel = makeKernel({ project });
    await kernel.boot();
    expect(kernel.warnings).to.have.length(1);
    expect(kernel.warnings[0]).to.include('config/config.yml:1').and.include('"blgo". Did you mean "blog"?');
  });

  it('checks the kernel section', async () => {
    const cases = {
      'body_limit: 1mb': 'number of bytes',
      'trusted_proxy: []': 'is no setting',
      'trusted_proxies: [10.0.0.0/33]': 'ranges',
    };
    for (const [line, problem] of Object.entries(cases)) {
      const project = makeProject({ 'config/config.yml': `kernel:\n  ${line}` });
      await expectError(makeKernel({ project }).boot(), 'INVALID_CONFIG', 'config/config.yml:2', problem);
    }
  });

  it("lets the kernel choose the app's files, after the bundles'", async () => {
    const project = app({ 'config/config.yml': 'blog: { tags: [default] }', 'etc/mine.yml': 'blog: { tags: [mine] }' });
    const registerContainerConfiguration = (loader) => loader.load('etc/mine.yml');
    expect((await configOf({ project, registerContainerConfiguration })).tags).to.eql(['a', 'mine']);
    project.write({ 'etc/mine.yml': 'blog: { tags: [edit] }' });
    expect((await configOf({ project, registerContainerConfiguration })).tags).to.eql(['a', 'edit']);
  });

  it('lets configureContainer() add files, values and parameters before bundles are built', async () => {
    const project = app({ 'config/config.yml': 'blog: { title: "%name%" }', 'more.yml': 'blog: { tags: [more] }' });
    const configureContainer = (container, loader) => {
      container.setParameter('name', 'Coded');
      loader.load(project.path('more.yml')).configure('blog', { tags: ['100%'], per_page: 5 });
    };
    expect(await configOf({ project, configureContainer })).to.eql({
      title: 'Coded',
      tags: ['a', 'more', '100%'],
      per_page: 5,
    });
  });

  it("lets configureContainer() see bundles' services only in beforeCompile()", async () => {
    const project = app({});
    const configureContainer = (container) =>
      container.beforeCompile(() => container.set('blog.config', container.has('blog.config')));
    expect(await configOf({ project, configureContainer })).to.equal(true);
    await expectError(configOf({ project, configureContainer: (c) => c.has('x') }), 'INVALID_SERVICE', 'beforeCompile');
  });
});

describe("the kernel's getLogDir() and getCacheDir()", () => {
  afterEach(cleanUp);
  const DIRS = "blog: { title: '%kernel.logs_dir%', tags: ['%kernel.cache_dir%'] }";

  it('set the parameters, from the project root, unless the config does', async () => {
    const project = app({}, DIRS);
    const members = { getLogDir: () => 'logs/100%', getCacheDir: async () => pathToFileURL(project.path('tmp')) };
    const config = await configOf({ project, ...members });
    expect([config.title, config.tags]).to.eql([project.path('logs/100%'), [project.path('tmp')]]);
    project.write({ 'config/config.yml': 'parameters: { kernel.logs_dir: /logs }' });
    expect((await configOf({ project, ...members })).title).to.equal('/logs');
  });

  it('may read the parameter instead, and must otherwise return a path', async () => {
    const project = app({}, DIRS);
    function getLogDir() {
      return this.container.getParameter('kernel.logs_dir');
    }
    expect((await configOf({ project, getLogDir })).title).to.equal(project.path('var/log'));
    await expectError(
      configOf({ project, getCacheDir: () => 1 }),
      'INVALID_ARGUMENT',
      'getCacheDir() returned no path',
    );
  });
});
