import { expect } from 'chai';
import { configKeyOf, nameForPackage } from '../../../src/autoloader/plan/bundle-names.js';
import { autoload, bootNames, declaring } from '../../helpers/autoload.js';
import { makeProject } from '../../helpers/project.js';

const needs = (...names) => ({ json: { dependencies: Object.fromEntries(names.map((name) => [name, '*'])) } });

describe('a manifest', () => {
  it('takes "", {}, [], true and null for no options', async () => {
    const project = makeProject().install('p', declaring({ A: '', B: {}, C: [], D: true, E: null }));
    expect(await bootNames(project)).to.eql(['A', 'B', 'C', 'D', 'E']);
  });

  it('may be called autoloader.json', async () => {
    const files = { 'autoloader.json': { bundles: { BlogBundle: '' } } };
    expect(await bootNames(makeProject().install('p', { exports: ['BlogBundle'], files }))).to.eql(['BlogBundle']);
  });

  it('refers to files, to dependencies and to default exports', async () => {
    const bundles = {
      './dist/admin.js#AdminBundle': '',
      './dist/main': '',
      '@acme/cors': '',
      '@acme/helmet': { name: 'HeadersBundle' },
      'tools/deep#DeepBundle': '',
      plain: '',
    };
    const files = { 'dist/admin.js': 'export class AdminBundle {}', 'dist/main.js': 'export default class Main {}' };
    const plugin = { as: null, files: { 'index.js': 'export default function plugin(app, options) {}' } };
    const project = makeProject()
      .install(
        '@acme/site-bundle',
        declaring(bundles, { files, ...needs('@acme/cors', '@acme/helmet', 'tools', 'plain') }),
      )
      .install('@acme/cors', plugin)
      .install('@acme/helmet', plugin)
      .install('plain', { as: null, files: { 'index.js': 'export default { plain: true }' } })
      .install('tools', {
        as: null,
        json: { exports: { './deep': './lib/d.js' } },
        files: { 'lib/d.js': 'export class DeepBundle {}' },
      });
    const autoloader = autoload(project);
    const loaded = await autoloader.getBundles();
    expect(
      loaded
        .map((each) => autoloader.describe(each))
        .map(({ name, configKey, package: owner }) => [name, configKey, owner]),
    ).to.eql([
      ['AdminBundle', 'admin', '@acme/site-bundle'],
      ['SiteBundle', 'site', '@acme/site-bundle'],
      ['CorsBundle', 'cors', '@acme/cors'],
      ['HeadersBundle', 'headers', '@acme/helmet'],
      ['DeepBundle', 'deep', 'tools'],
      ['PlainBundle', 'plain', 'plain'],
    ]);
    expect(loaded[1].constructor.name).to.equal('Main');
    expect(loaded[2]).to.be.a('function');
    expect(loaded[5]).to.eql({ plain: true });
    expect(autoloader.warnings).to.eql([]);
  });

  it('reads PHP-style names by their last segment, in keys, overrides and actionManager', async () => {
    const manifest = {
      bundles: {
        '\\Acme\\Theme\\ThemeBundle': { overrides: ['Acme\\\\Blog\\\\BlogBundle'] },
        'Acme\\\\Blog\\\\BlogBundle': '',
      },
      actionManager: '\\Acme\\Setup\\Actions',
    };
    const index = `export class ThemeBundle {} export class BlogBundle {}
      export class Actions { packageInstalledPostBoot(log) { log.push('ran'); } }`;
    const project = makeProject().install('p', { manifest, files: { 'index.js': index } });
    expect(await bootNames(project)).to.eql(['BlogBundle', 'ThemeBundle']);
    const log = [];
    await autoload(project).postBoot(log);
    expect(log).to.eql(['ran']);
  });

  it("takes a bare name that spells a dependency for that dependency's export", async () => {
    const project = makeProject()
      .install(
        'site',
        declaring(
          { CarouselBundle: '', SiteBundle: '' },
          { exports: ['SiteBundle'], ...needs('@acme/carousel-bundle') },
        ),
      )
      .install('@acme/carousel-bundle', { as: null, exports: ['CarouselBundle'] });
    const { bundles } = await autoload(project).getPlan();
    expect(bundles.map((each) => each.package)).to.eql(['@acme/carousel-bundle', 'site']);
  });

  it('prefers the package itself to a dependency that the name spells too', async () => {
    const project = makeProject()
      .install('@mine/blog-bundle', declaring('BlogBundle', needs('@theirs/blog-bundle')))
      .install('@theirs/blog-bundle', { as: null, exports: ['BlogBundle'] });
    expect((await autoload(project).getPlan()).bundles[0].package).to.equal('@mine/blog-bundle');
  });

  it('loads a bundle once, in the union of its environments, however it is referred to', async () => {
    const own = { './lib/c.js#CarouselBundle': { environments: 'dev' } };
    const files = { 'lib/c.js': 'export class CarouselBundle {}', 'index.js': "export * from './lib/c.js'" };
    const project = makeProject()
      .install(
        'a-site',
        declaring({ CarouselBundle: { environments: ['Production'] } }, { exports: [], ...needs('carousel-bundle') }),
      )
      .install('carousel-bundle', declaring(own, { as: null, files }));
    expect(await bootNames(project, 'development')).to.eql(['CarouselBundle']);
    expect(await bootNames(project, 'PROD')).to.eql(['CarouselBundle']);
    expect(await bootNames(project, 'test')).to.eql([]);
  });

  it("of the app comes last, and its environments replace the packages'", async () => {
    const project = makeProject({
      'autoload.json': { bundles: { './own.js#AaBundle': '', ToolbarBundle: { environments: ['prod'] } } },
      'own.js': 'export class AaBundle {}',
    }).install('zz-debug', declaring({ ToolbarBundle: { environments: ['dev'] } }));
    expect(await bootNames(project, 'dev')).to.eql(['AaBundle']);
    expect(await bootNames(project, 'prod')).to.eql(['ToolbarBundle', 'AaBundle']);
  });

  it('names bundles and config keys', () => {
    const keys = ['BusinessCarouselBundle', 'CKEditorBundle', 'S3Bundle', 'Bundle', 'Oauth2ClientBundle', 'Plain'];
    expect(keys.map(configKeyOf)).to.eql(['business_carousel', 'ck_editor', 's3', 'bundle', 'oauth2_client', 'plain']);
    expect(['@fastify/rate-limit', 'blog-bundle'].map(nameForPackage)).to.eql(['RateLimitBundle', 'BlogBundle']);
  });
});

describe('a bundle module', () => {
  const load = async (json, files, key = 'BlogBundle') => {
    const project = makeProject().install('blog', declaring({ [key]: '' }, { json, files }));
    const [bundle] = await autoload(project).getBundles();
    return bundle;
  };
  const commonJs = (source, key) => load({ type: 'commonjs' }, { 'index.js': source }, key);

  it('may be ESM with top-level await, behind an import-only exports map', async () => {
    const files = { 'esm/i.js': 'const id = await Promise.resolve(7); export class BlogBundle { id = id; }' };
    expect(await load({ exports: { '.': { import: './esm/i.js' } } }, files)).to.include({ id: 7 });
  });

  it('may be behind a require-only exports map', async () => {
    const files = { 'c.cjs': 'exports.BlogBundle = class { id = 7; };' };
    expect(await load({ exports: { require: './c.cjs' } }, files)).to.include({ id: 7 });
  });

  it('may be CommonJS, also where Node.js cannot see the names', async () => {
    expect(await commonJs("module.exports = Object.fromEntries([['BlogBundle', class { id = 7; }]]);")).to.include({
      id: 7,
    });
    expect(await commonJs('module.exports = class BlogBundle { id = 8; };')).to.include({ id: 8 });
    expect(await commonJs('module.exports = class { id = 9; };', './index.js')).to.include({ id: 9 });
  });

  it('may be TypeScript compiled to CommonJS with a default export, down to ES5', async () => {
    const head = 'Object.defineProperty(exports, "__esModule", { value: true });';
    expect(await commonJs(`${head} exports.default = class BlogBundle { id = 7; };`, './index.js')).to.include({
      id: 7,
    });
    expect(await commonJs(`${head} exports.default = class BlogBundle { id = 8; };`)).to.include({ id: 8 });
    expect(await commonJs(`${head} function BlogBundle() { this.id = 9; } exports.default = BlogBundle;`)).to.include({
      id: 9,
    });
  });
});
