import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import { autoload, bootNames, declaring } from '../../helpers/autoload.js';
import { expectError, makeProject, repoRoot } from '../../helpers/project.js';
import { cleanUp, serve } from '../../kernel/support.js';

const plugin = (version = '1.2.0', more = {}) => ({
  version,
  files: { 'index.js': 'export default async function plugin() {}\nexport class NamedBundle {}' },
  ...more,
});
const RECIPE = 'recipes/@acme+mailer';
const CONFIG = `${RECIPE}/Resources/config/config.yml`;
const COPY = 'config/bundles/config/dev/@acme+mailer.yml';
const MANIFEST_COPY = 'config/bundles/autoloaders/@acme+mailer.json';
const manifest = (more = {}) => ({ versions: '^1.0.0', bundles: { '@acme/mailer': '' }, ...more });

const set = (app, settings) => app.editPackageJson((json) => (json.bundleboot = { ...json.bundleboot, ...settings }));

/** An app with a package that has no manifest, and a recipe of the app's own for it. */
function makeApp(settings = {}, files = {}) {
  const app = makeProject({ [`${RECIPE}/autoload.json`]: manifest(), [CONFIG]: 'mailer: { port: 25 }\n', ...files });
  return set(app.install('@acme/mailer', plugin()), { recipes: true, recipeFolders: ['recipes'], ...settings });
}

const configOf = async (app, ...rest) => (await autoload(app, ...rest).getConfig()).mailer;

describe('a recipe', () => {
  afterEach(cleanUp);

  it('loads, configures and publishes a package that ships no manifest', async () => {
    const app = makeApp();
    const autoloader = autoload(app);
    const [bundle] = await autoloader.getBundles();
    expect(bundle.name).to.equal('plugin');
    expect(autoloader.describe(bundle)).to.include({
      name: 'MailerBundle',
      package: '@acme/mailer',
      version: '1.2.0',
      dir: app.path('node_modules/@acme/mailer'),
      recipe: 'recipes',
    });
    expect((await autoloader.getConfig()).mailer).to.eql({ port: 25 });
    expect(autoloader.warnings).to.eql([]);
    expect(app.read(COPY)).to.equal(app.read(CONFIG));
    expect(app.json(MANIFEST_COPY)).to.eql(manifest());
  });

  it('is used only where the setting asks, by name or by glob', async () => {
    const cases = [
      [undefined, []],
      [false, []],
      [[], []],
      [['@other/*'], []],
      [['@acme/mailer'], ['MailerBundle']],
      [['@acme/*'], ['MailerBundle']],
    ];
    for (const [recipes, names] of cases) {
      const app = makeApp({ recipes });
      expect(await bootNames(app), JSON.stringify(recipes)).to.eql(names);
      expect(app.has('config/bundles')).to.equal(names.length > 0);
      expect((await autoload(app).getPlan()).skipped).to.eql([]);
    }
    expect(await bootNames(makeApp({ recipes: false }), 'dev', [], { recipes: true })).to.eql(['MailerBundle']);
    await expectError(bootNames(makeApp({ recipes: '@acme/mailer' })), 'INVALID_SETTINGS', 'true, false or a list');
  });

  it('applies to direct dependencies only, and trusts none of theirs', async () => {
    const app = makeApp()
      .uninstall('@acme/mailer')
      .install('@acme/mailer', plugin('1.0.0', { as: null }));
    expect(await bootNames(app)).to.eql([]);
    app.install('shop', declaring('ShopBundle', { json: { dependencies: { '@acme/mailer': '*' } } }));
    expect(await bootNames(app)).to.eql(['ShopBundle']);
    app.install('@acme/mailer', plugin('1.0.0', { json: { dependencies: { spy: '*' } } }));
    app.install('spy', declaring('SpyBundle', { as: null }));
    expect(await bootNames(app)).to.eql(['MailerBundle', 'ShopBundle']);
  });

  it("takes its place by package name, before the app's bundles", async () => {
    const app = makeApp({}, { 'autoload.json': { bundles: { './own.js#Own': '' } }, 'own.js': 'export class Own {}' });
    app.install('@a/first', declaring('FirstBundle')).install('last', declaring('LastBundle'));
    expect(await bootNames(app)).to.eql(['FirstBundle', 'MailerBundle', 'LastBundle', 'Own']);
  });

  it("gives way to the package's own manifest, and to one that declares the package", async () => {
    const own = makeApp().install('@acme/mailer', declaring('OwnBundle'));
    expect(await bootNames(own)).to.eql(['OwnBundle']);
    const byApp = makeApp({}, { 'autoload.json': { bundles: { '@acme/mailer': { name: 'PostBundle' } } } });
    expect(await bootNames(byApp)).to.eql(['PostBundle']);
    const json = { dependencies: { '@acme/mailer': '*' } };
    const byBundle = makeApp().install('shop', declaring({ '@acme/mailer#NamedBundle': '' }, { json }));
    expect(await bootNames(byBundle)).to.eql(['NamedBundle']);
    for (const app of [own, byApp, byBundle]) expect(await configOf(app)).to.equal(undefined);
  });

  it('warns when a manifest takes over from an edited copy, and keeps the copy', async () => {
    const app = makeApp();
    await bootNames(app);
    app.write({ [COPY]: 'mailer: { port: 587 }\n', 'autoload.json': { bundles: { '@acme/mailer': '' } } });
    const autoloader = autoload(app);
    await autoloader.getBundles();
    expect(autoloader.warnings.join()).to.include(COPY).and.include("the app's manifest declares the package");
    expect(app.read(COPY)).to.include('587');
  });

  it("keeps its config where the app's manifest only changes its environments", async () => {
    const app = makeApp({}, { 'autoload.json': { bundles: { MailerBundle: { environments: 'prod' } } } });
    expect(await bootNames(app)).to.eql([]);
    expect(await configOf(app, 'prod')).to.eql({ port: 25 });
  });

  it('is not applied outside its versions, with a warning, unless its copy is widened', async () => {
    const app = makeApp();
    await bootNames(app);
    const published = app.tree('config');
    app.write(
      { 'package.json': { name: '@acme/mailer', version: '2.0.0', type: 'module' } },
      'node_modules/@acme/mailer',
    );
    const autoloader = autoload(app);
    expect(await autoloader.getBundles()).to.eql([]);
    expect(autoloader.warnings.join()).to.include('the recipe in recipes is for ^1.0.0, and 2.0.0 is installed');
    expect((await autoloader.getPlan()).skipped.map((each) => each.package)).to.eql(['@acme/mailer']);
    expect(app.tree('config')).to.eql(published);
    expect(await bootNames(app.write({ [MANIFEST_COPY]: manifest({ versions: '^1 || ^2' }) }))).to.eql([
      'MailerBundle',
    ]);
  });

  it('is edited, upgraded and removed as any package is', async () => {
    const app = makeApp();
    await bootNames(app);
    expect(await configOf(app.write({ [CONFIG]: 'mailer: { port: 26 }\n' }))).to.eql({ port: 26 });
    expect(app.read(COPY)).to.include('26');
    expect(await configOf(app.write({ [COPY]: 'mailer: { port: 587 }\n' }))).to.eql({ port: 587 });
    expect(await configOf(app.write({ [CONFIG]: 'mailer: { port: 27 }\n' }))).to.eql({ port: 587 });
    expect(app.read(`${COPY}.new`)).to.include('27');
    await bootNames(app.uninstall('@acme/mailer'));
    expect(Object.keys(app.tree('config'))).to.have.members([COPY, 'config/bundles/lock.json']);
  });

  it('destroys nothing when it is switched off, excluded or taken away', async () => {
    const actions = `import { appendFileSync } from 'node:fs';
      const log = (word) => ({ projectDir }) => appendFileSync(projectDir + '/log', word);
      export class Actions { packageInstalledPreBoot = log('in'); packageUninstalledPreBoot = log('out'); }`;
    const app = makeApp(
      {},
      { [`${RECIPE}/autoload.json`]: manifest({ actionManager: '@acme/mailer/actions.js#Actions' }) },
    );
    await bootNames(app.write({ 'node_modules/@acme/mailer/actions.js': actions }));
    const published = app.write({ [COPY]: 'mailer: { port: 587 }\n' }).tree('config');
    for (const off of [{ recipes: false }, { recipes: ['x*'] }, { exclude: ['@acme/*'] }, { recipeFolders: [] }]) {
      expect(await bootNames(set(app, off))).to.eql([]);
      expect(app.tree('config')).to.eql(published);
      set(app, { recipes: true, exclude: [], recipeFolders: ['recipes'] });
      expect(await bootNames(app)).to.eql(['MailerBundle']);
      expect(await configOf(app)).to.eql({ port: 587 });
    }
    expect(app.read('log')).to.equal('in');
  });

  it('names modules from the app, and imports its own files', async () => {
    const app = makeApp(
      {},
      {
        [`${RECIPE}/autoload.json`]: manifest({ bundles: { NamedBundle: '', './glue.js#Glue': '', other: '' } }),
        [CONFIG]: "imports: [part.yml, '@NamedBundle/Resources/config/more.yml']",
        [`${RECIPE}/Resources/config/part.yml`]: 'mailer: { a: 1 }',
        [`${RECIPE}/Resources/config/more.yml`]: 'mailer: { b: 2 }',
        [`${RECIPE}/Resources/config/routing.yml`]: 'more: { resource: routes.yml }',
        [`${RECIPE}/Resources/config/routes.yml`]: 'mail: { path: /mail, controller: ./glue.js#mail }',
        'glue.js': "export class Glue {}\nexport const mail = () => 'sent';",
      },
    ).install('other', plugin());
    expect(await bootNames(app)).to.eql(['NamedBundle', 'Glue', 'OtherBundle']);
    expect(await configOf(app)).to.eql({ a: 1, b: 2 });
    expect(await (await serve({ project: app })).text('/mail')).to.equal('sent');
  });

  it('has its routes reported where the app does not import them', async () => {
    const files = { [`${RECIPE}/Resources/config/routing.yml`]: 'mail: { path: /mail }' };
    const autoloader = autoload(makeApp({}, { ...files, 'config/routing.yml': 'home: { path: / }' }));
    await autoloader.getRoutes();
    expect(autoloader.warnings.join()).to.include('the routes of @acme/mailer are not loaded');
  });

  it('is refused with its place if it is broken, but only where it is used', async () => {
    const file = `${RECIPE}/autoload.json`;
    const broken = [
      [manifest({ versions: undefined }), 'has no "versions"'],
      [manifest({ versions: 'latest' }), `${file}:2:`, 'must be a version range'],
      [manifest({ versions: 1 }), 'not 1'],
      [manifest({ bundles: undefined }), 'has no "bundles"'],
    ];
    for (const [content, ...parts] of broken) {
      const app = makeApp({}, { [file]: content });
      await expectError(bootNames(app), 'INVALID_MANIFEST', file, ...parts);
      expect(await bootNames(app.uninstall('@acme/mailer'))).to.eql([]);
    }
    await expectError(bootNames(makeApp().remove(file)), 'INVALID_MANIFEST', 'has no autoload.json');
    await expectError(bootNames(makeApp({ recipeFolders: ['nope'] })), 'INVALID_SETTINGS', '"nope"');
  });

  it('warns of a name without a recipe, a scope as a folder, and "versions" in a package', async () => {
    const app = makeApp({ recipes: ['@fastify/helmt'] }, { 'recipes/@acme/sms/autoload.json': manifest() });
    app.install('a', { manifest: { versions: '1', version: '1', bundles: { ABundle: '' } } });
    const { warnings } = await autoload(app).getPlan();
    expect(warnings).to.have.length(4);
    for (const part of ['Did you mean "@fastify/helmet"', '"@acme+name"', 'only a recipe has it', 'key "version"'])
      expect(warnings.join()).to.include(part);
  });
});

describe('the folders of recipes', () => {
  const helmet = (from) => ({
    'autoload.json': { versions: '*', bundles: { '@fastify/helmet': '' } },
    'Resources/config/config.yml': `helmet: { from: ${from} }`,
  });
  const withHelmet = (settings) => set(makeProject().install('@fastify/helmet', plugin('13.0.0')), settings);
  const from = async (app) => (await autoload(app).getConfig()).helmet.from;

  it('win over the built-in one in their order, as folders or as packages, also after a boot was cached', async () => {
    const app = withHelmet({ recipes: true, recipeFolders: ['./team', 'flat', '@acme/recipes'] });
    app.write({ 'team/README.md': '' }).install('flat').install('@acme/recipes');
    expect((await autoload(app).getPlan()).bundles[0].recipe).to.equal('built-in');
    expect(await from(app)).to.equal(undefined);
    for (const dir of ['node_modules/@acme/recipes/recipes', 'node_modules/flat', 'team'])
      expect(await from(app.write(helmet(dir), `${dir}/@fastify+helmet`))).to.equal(dir);
  });

  it("follow an upgrade of the app's Bundleboot that changes nothing else", async () => {
    const app = withHelmet({ recipes: true }).install('@acme/mailer', plugin()).install('bundleboot');
    const dir = 'node_modules/bundleboot/recipes';
    cpSync(join(repoRoot, 'recipes'), app.path(dir), { recursive: true });
    expect(await bootNames(app)).to.eql(['HelmetBundle']);
    expect(await from(app.write(helmet('upgrade'), `${dir}/@fastify+helmet`))).to.equal('upgrade');
    app.write({ '@acme+mailer/autoload.json': manifest() }, dir);
    expect(await bootNames(app)).to.eql(['MailerBundle', 'HelmetBundle']);
  });

  it('are in no cache unless recipes are on, and then only the recipes in use are', async () => {
    for (const [recipes, expected] of [
      [false, []],
      [true, ['@fastify+helmet']],
    ]) {
      const app = withHelmet({ recipes });
      await bootNames(app);
      const cache = Object.values(app.tree('.bundleboot/cache')).join();
      expect(cache).to.include('package.json');
      expect(cache.includes(`${basename(repoRoot)}/recipes"`)).to.equal(recipes);
      expect([...new Set(cache.match(/(?<=\/recipes\/)@[^/"]+/g))]).to.eql(expected);
    }
  });

  it('name the package to add where a recipe requires its bundle', async () => {
    const app = set(makeProject().install('@fastify/session', plugin('11.0.0')), { recipes: true });
    await expectError(bootNames(app), 'MISSING_REQUIREMENT', 'Run "bundleboot add @fastify/cookie"');
  });
});
