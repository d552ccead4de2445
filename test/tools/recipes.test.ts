import { expect } from 'chai';
import { npmEnv } from '../../examples/demo/npm.js';
import { makePlan } from '../../src/autoloader/plan/make-plan.js';
import { locateProject } from '../../src/autoloader/project/locate.js';
import { checkProject } from '../../src/tools/check/check-project.js';
import { listEnvironments } from '../../src/tools/check/environments.js';
import { explain } from '../../src/tools/inspect/why.js';
import { planRemoval } from '../../src/tools/packages/plan-removal.js';
import { searchPackages } from '../../src/tools/packages/search-packages.js';
import { reportBundles } from '../../src/tools/ui/reports/bundles.js';
import { makeProject, repoRoot, scratchDir } from '../helpers/project.js';
import { serve } from './packages/support.js';

const plugin = (version, more) => ({ version, files: { 'index.js': 'export default () => {};' }, ...more });
const open = (app) => locateProject(app.dir, 'dev');
const check = (app) => checkProject(open(app), { mayImport: false, env: process.env });
const recipe = (name, more) => ({ versions: '^1.0.0', bundles: { [name]: '' }, ...more });

/** Helmet's recipe is at work, that of CORS is off, and the app's manifest declares ETag. */
function makeApp(settings = {}) {
  return makeProject({
    'package.json': { name: 'app', type: 'module', bundleboot: { recipes: ['*helmet', '*jwt'], ...settings } },
    'autoload.json': { bundles: { '@fastify/etag': '' } },
  })
    .install('@fastify/helmet', plugin('13.0.0'))
    .install('@fastify/cors', plugin('11.0.0'))
    .install('@fastify/etag', plugin('6.0.0'));
}

describe('the tools tell of recipes', () => {
  it('in list', async () => {
    const { stdout } = await makeApp().cli(['list']);
    expect(stdout).to.match(/Recipe\n.*HelmetBundle .* built-in\n.*EtagBundle .* -\n/);
    expect(stdout).to.match(/@fastify\/cors +the built-in recipe is switched off/);
  });

  it('in why', async () => {
    const draft = await makePlan(open(makeApp()));
    const why = (name) => explain(`@fastify/${name}`, draft)[0];
    expect(why('helmet').declaredBy[0].reason).to.equal('a dependency of the app, through the built-in recipe');
    expect(why('cors').reason).to.include('switched off: add it to the "recipes" setting');
    expect(why('etag').unusedRecipe).to.equal("the built-in recipe is not used: the app's manifest wins");
  });

  it('on the page', async () => {
    const { dir } = makeApp();
    const { loaded, skipped } = await reportBundles({ dir, kernelDir: dir, environment: 'dev' });
    expect(loaded[0].reason).to.include('through the built-in recipe');
    expect(skipped.map(({ name, reason }) => `${name}: ${reason}`).join()).to.match(/^@fastify\/cors: .* switched off/);
  });

  it('in search, also while the registry is down, and only of what a catalog approves', async () => {
    const env = {
      ...process.env,
      ...npmEnv(await serve((_, response) => response.writeHead(503).end()), scratchDir()),
    };
    const warnings = [];
    const search = (request) =>
      searchPackages({ project: open(makeApp()), env, ...request }, (text) => warnings.push(text));
    const found = await search({ words: [] });
    const states = Object.fromEntries(found.map((each) => [each.package, each.recipe]));
    expect(states).to.include({ '@fastify/helmet': 'in use', '@fastify/jwt': 'on', '@fastify/cors': 'off' });
    expect(found.filter(({ description }) => !/^[A-Z].{20,120}\.$/.test(description))).to.eql([]);
    expect(warnings.join()).to.include('Only recipes are shown');
    const bundles = ['@fastify/helmet', 'blog'].map((name) => ({ package: name, description: '', keywords: [] }));
    expect((await search({ words: [], catalog: { bundles } })).map((each) => each.recipe)).to.eql([
      'in use',
      undefined,
    ]);
  });

  it('and remove one although another package depends on it', async () => {
    const app = makeApp({ recipes: true }).install(
      '@fastify/helmet',
      plugin('13.0.0', { json: { dependencies: { '@fastify/cors': '*' } } }),
    );
    expect((await planRemoval(open(app), '@fastify/cors', expect.fail)).leaving).to.eql(['@fastify/cors']);
  });
});

describe('check', () => {
  it("validates every recipe in the app's folders, installed or not, and looks at their environments", async () => {
    const app = makeApp({ recipes: true, recipeFolders: ['team', 'config', 'gone'] }).write({
      'config/config.yml': '',
      'team/fine/autoload.json': recipe('fine'),
      'team/range/autoload.json': recipe('range', { versions: 'new' }),
      'team/bare/Resources/config/config.yml': '',
      'team/code/autoload.json': recipe('code'),
      'team/code/index.js': '',
      'team/code/config.yml': '',
      'team/yaml/autoload.json': recipe('yaml'),
      'team/yaml/Resources/config/config_staging.yml': 'a: [',
      'team/@acme/mailer/autoload.json': recipe('@acme/mailer'),
    });
    expect(
      (await check(app)).problems.map(({ severity, code, file }) => `${severity} ${code} ${file}`),
    ).to.have.members([
      'error INVALID_SETTINGS package.json',
      'warning INVALID_SETTINGS config',
      'error INVALID_MANIFEST team/range/autoload.json',
      'error INVALID_MANIFEST team/bare',
      'error INVALID_MANIFEST team/code/index.js',
      'warning INVALID_CONFIG team/code/config.yml',
      'error INVALID_YAML team/yaml/Resources/config/config_staging.yml',
      'warning undefined undefined',
    ]);
    app.editPackageJson((json) => (json.bundleboot.recipeFolders = ['team']));
    expect(await listEnvironments(open(app))).not.to.include('staging');
    expect(await listEnvironments(open(app.install('yaml')))).to.include('staging');
  });

  it('validates a package of recipes, with what npm would pack', async () => {
    const json = { name: 'recipes', version: '1.0.0', files: ['lib'] };
    const { kind, problems } = await check(
      makeProject({ 'package.json': json, 'recipes/a/autoload.json': recipe('a') }),
    );
    expect(kind).to.equal('recipes');
    expect(problems.map(({ code, file }) => `${code} ${file}`)).to.eql(['NOT_PACKED recipes/a/autoload.json']);
  });

  it('finds nothing wrong with the built-in recipes', async () => {
    const app = makeProject({ 'package.json': { private: true } }).link('recipes', `${repoRoot}/recipes`);
    expect(await check(app)).to.deep.include({ kind: 'recipes', problems: [] });
  });
});
