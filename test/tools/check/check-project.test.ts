import { expect } from 'chai';
import { npmEnv } from '../../../examples/demo/npm.js';
import { checkProject } from '../../../src/tools/check/check-project.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { serve } from '../packages/support.js';
import { makeProject, scratchDir } from '../../helpers/project.js';

const bundle = (name, files = {}, options = '') => ({ manifest: { bundles: { [name]: options } }, files });
const CONFIG = 'Resources/config/config.yml';
const ROUTING = 'Resources/config/routing.yml';

describe('bundleboot check', () => {
  let env;
  before(async () => {
    env = { ...process.env, ...npmEnv(await serve((_, response) => response.writeHead(404).end()), scratchDir()) };
  });
  const check = (app, request = {}) =>
    checkProject(locateProject(app.dir, 'dev'), { mayImport: true, env, ...request });
  const summary = ({ problems }) => problems.map(({ code, package: name, file }) => `${code} ${name ?? file}`);

  it('reports every broken package of an app at once, each once, and writes nothing', async () => {
    const app = makeProject({ 'config/config.yml': 'a: [1' })
      .install('a', { manifest: '{' })
      .install('b', bundle('./gone.js#B'))
      .install('c', bundle('C', { [CONFIG]: 'a: [', [ROUTING]: 'r: { paht: / }' }))
      .install('d', { ...bundle('D'), exports: [] })
      .install('e', bundle('E', { [CONFIG]: 'services: { s: { class: ./index.js#Nope } }' }, { requires: 'B' }))
      .install('f', bundle('F', { [ROUTING]: 'r: { path: /, controller: "./index.js#F::show" }' }));
    const before = app.tree();
    expect(summary(await check(app))).to.have.members([
      ...['INVALID_JSON a', 'MODULE_NOT_FOUND b', 'INVALID_YAML c', 'INVALID_ROUTE c', 'EXPORT_NOT_FOUND d'],
      ...['EXPORT_NOT_FOUND e', 'INVALID_CONTROLLER f', 'INVALID_YAML config/config.yml'],
    ]);
    expect(app.tree()).to.deep.equal(before);
  });

  it("finds a misspelt section and a wrong kernel setting, and leaves the app's own sections alone", async () => {
    const config = 'blgo: {}\ndatabase: {}\nkernel: { log_level: "%env(LEVEL)%", body_limit: lots }';
    const { problems } = await check(
      makeProject({ 'config/config.yml': config }).install('blog', bundle('BlogBundle')),
    );
    expect(problems.map(({ severity, line }) => [severity, line])).to.eql([
      ['error', 3],
      ['warning', 1],
      ['warning', 3],
    ]);
    expect(problems[1].message).to.include('Did you mean "blog"?');
  });

  it('checks every environment that something names', async () => {
    const app = makeProject({
      'config/config.yml': 'imports: [config_shared.yml]\nwhen@qa: { a: "%nope%" }',
      'config/config_shared.yml': '',
      'config/routing_stage.yml': '[',
      'config/bundles/config/old/x.yml': '',
    }).install('a', bundle('A', { 'Resources/config/config_us.yml': '' }, { environments: ['eu', 'us'] }));
    const { environments, problems } = await check(app);
    expect(environments).to.deep.equal(['dev', 'test', 'prod', 'eu', 'old', 'qa', 'stage', 'us']);
    const found = problems.map((each) => `${each.severity} ${each.code} ${each.environments}`);
    expect(found).to.deep.equal(['error INVALID_YAML stage', 'warning PARAMETER_NOT_FOUND qa']);
  });

  it('finds the routes that no request reaches, and no others', async () => {
    const routes = {
      id: 'path: "/p/{id<\\\\d+>}"',
      slug: 'path: "/p/{slug}"',
      lostWord: 'path: /p/new',
      lostYear: 'path: "/p/{y<\\\\d{4}>}", methods: POST',
      page: 'path: "/p/{n}", defaults: { n: 1 }',
      get: 'path: /m, methods: GET',
      post: 'path: /m, methods: POST',
      lostBoth: 'path: /m, methods: [GET, POST]',
      anyMethod: 'path: /m',
      hosted: 'path: /h, host: a.invalid',
      secure: 'path: /h, schemes: https',
      beta: 'path: /h, condition: "request.beta"',
      plain: 'path: /h',
      short: 'path: "/n/{n<\\\\d{1,2}>}"',
      long: 'path: "/n/{n<\\\\d+>}"',
    };
    const text = Object.entries(routes).map(([name, keys]) => `${name}: { ${keys}, controller: a::b }\n`);
    const { problems } = await check(
      makeProject({ 'config/routing.yml': `${text.join('')}all: { resource: ., type: bootstrap }` }),
    );
    expect(problems.map(({ message }) => /The route "(\w+)"/.exec(message)?.[1] ?? message)).to.deep.equal([
      'lostWord',
      'lostYear',
      'lostBoth',
    ]);
    expect(problems[0].message).to.include('config/routing.yml:3').and.include('go to "slug"');
  });

  it('exits 1 for lost routes and for a dev dependency in prod, and 0 once its fixes are applied', async () => {
    const app = makeProject({ 'config/routing.yml': '' }).install('debug', {
      ...bundle('DebugBundle', {
        [ROUTING]: 'd: { path: /d }',
        'index.js': 'console.log(1); setInterval(() => {}, 999); export class DebugBundle {}',
      }),
      as: 'devDependencies',
    });
    const { status, stdout } = await app.cli(['check', '--json']);
    expect(summary(JSON.parse(stdout))).to.deep.equal([
      'NO_BOOTSTRAP_IMPORT config/routing.yml',
      'DEV_BUNDLE_IN_PROD debug',
    ]);
    expect(status).to.equal(1);
    app.write({
      'config/routing.yml': 'bundles: { resource: ., type: bootstrap }',
      'autoload.json': { bundles: { DebugBundle: { environments: ['dev', 'test'] } } },
    });
    expect(await app.cli(['check'])).to.include({
      status: 0,
      stdout: 'Checked the app in dev, test, prod: no problems.\n',
    });
  });

  it("never imports the app's own modules, nor with --no-import a bundle's", async () => {
    const app = makeProject({
      'config/routing.yml': 'a: { path: /, controller: ./c.js#missing }\nb: { resource: ., type: bootstrap }',
      'c.js': 'throw new Error("ran");',
    }).install('a', bundle('A', { 'index.js': 'throw new Error("ran"); export class A {}' }));
    expect(summary(await check(app, { mayImport: false }))).to.deep.equal(['EXPORT_NOT_FOUND config/routing.yml']);
    expect(summary(await check(app))).to.deep.equal(['LOAD_FAILED a', 'EXPORT_NOT_FOUND config/routing.yml']);
  });

  it("finds what npm pack leaves out of a bundle's package", async () => {
    const pkg = makeProject({
      'package.json': { name: 'blog', version: '1.0.0', type: 'module', main: 'index.js', files: [CONFIG, ROUTING] },
      'autoload.json': { bundles: { BlogBundle: '' }, actionManager: './actions.js#Actions' },
      'index.js': "import './lib/helper.js';\nexport class BlogBundle {}",
      'lib/helper.js': "import 'node:fs';",
      'lib/unused.js': '',
      'actions.js': "import 'dev-only';\nexport class Actions {}",
      'services/mailer.js': '',
      'controller.js': 'export const show = () => {};',
      [CONFIG]: 'imports: ["@BlogBundle/Resources/config/more.yml"]\nblog: { a: "%from.app%" }',
      'Resources/config/more.yml': 'services: { all: { resource: ./services } }',
      'Resources/config/config_prod.yml': '',
      [ROUTING]: 'show: { path: /, controller: ./controller.js#show }',
    }).install('dev-only', { as: 'devDependencies' });
    const left = ['autoload.json', 'actions.js', 'controller.js', 'lib/helper.js', 'services/mailer.js'];
    expect(summary(await check(pkg))).to.have.members([
      ...[...left, 'Resources/config/more.yml', 'Resources/config/config_prod.yml'].map((file) => `NOT_PACKED ${file}`),
      'UNDECLARED_DEPENDENCY actions.js',
    ]);
  });

  it("reports all of a package's broken references and files", async () => {
    const pkg = makeProject({
      'package.json': { name: 'blog', private: true, type: 'module' },
      'autoload.json': { bundles: { './a.js#A': '', './b.js#B': { environments: 'eu' } }, actionManager: './c.js#C' },
      'c.js': '',
      [CONFIG]: '[',
      [ROUTING]: '[',
    });
    const codes = (await check(pkg)).problems.map(({ code }) => code);
    expect(codes).to.deep.equal([
      'MODULE_NOT_FOUND',
      'MODULE_NOT_FOUND',
      'EXPORT_NOT_FOUND',
      'INVALID_YAML',
      'INVALID_YAML',
    ]);
    const severity = async () => (await check(pkg)).problems.find(({ code }) => code === 'INVALID_MANIFEST').severity;
    pkg.remove('autoload.json');
    expect(await severity()).to.equal('warning');
    pkg.editPackageJson((json) => (json.keywords = ['bundleboot-bundle']));
    expect(await severity()).to.equal('error');
  });
});
