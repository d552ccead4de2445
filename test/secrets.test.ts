import { inspect } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { joinExpression } from '../src/autoloader/config/join-expression.js';
import { locateProject } from '../src/autoloader/project/locate.js';
import { ExpressionRequestMatcher, WebhookBundle } from '../src/bundles/webhook/index.js';
import { compileExpression } from '../src/kernel/index.js';
import { Secrets } from '../src/support/errors/secrets.js';
import { loadCatalog } from '../src/tools/packages/catalog/load-catalog.js';
import { installActions } from './helpers/booting.js';
import { expectError, makeProject } from './helpers/project.js';
import { cleanUp, later, makeKernel, send, serve, start } from './kernel/support.js';

function setEnv(values) {
  Object.assign(process.env, values);
  later(() => Object.keys(values).forEach((name) => delete process.env[name]));
}

const failureOf = (promise) =>
  promise.then(
    () => expect.fail('It did not fail.'),
    (error) => error,
  );

describe('a placeholder in an expression', () => {
  afterEach(cleanUp);

  const withCondition = (condition, parameters = {}) =>
    makeProject({
      'c.js': 'export default () => "in";',
      'config/config.yml': { parameters },
      'config/routing.yml': { a: { path: '/', controller: './c.js', condition } },
    });

  for (const written of ["'%env(TOKEN)%'", '"%token%"', '%token%']) {
    it(`is a value when written ${written}`, async () => {
      const token = `x' or 'y" or "z\\`;
      setEnv({ TOKEN: token });
      const project = withCondition(`request.headers['x-token'] == ${written}`, { token: '%env(TOKEN)%' });
      const { ask } = await serve({ project });
      const statusFor = async (sent) => (await ask('/', { headers: { 'x-token': sent } })).status;
      expect([await statusFor('x'), await statusFor(token)]).to.eql([404, 200]);
    });
  }

  it('keeps numbers, truth and lists', async () => {
    const parameters = { off: 'false', n: '2', on: true, methods: ['GET', "it's"], none: null };
    const condition = 'not %off% and %on% and %n% + 1 === 3 and request.method in %methods% and %none% === null';
    expect(await (await serve({ project: withCondition(condition, parameters) })).text('/')).to.equal('in');
  });

  it('fails the boot where its text would count as true', async () => {
    for (const condition of ['%rule%', 'true and (%rule%)', 'not %rule%', '%rule% ? true : false']) {
      const boot = makeKernel({ project: withCondition(condition, { rule: '1 == 2' }) }).boot();
      await expectError(boot, 'INVALID_EXPRESSION', 'config/routing.yml', 'never an expression');
    }
  });

  it("is a value in a webhook's matcher", async () => {
    setEnv({ TOKEN: "x' or 'y" });
    class Matcher extends ExpressionRequestMatcher {
      static inject = ["ip == '%env(TOKEN)%'"];
    }
    const kernel = makeKernel({ configureContainer: (container) => container.register('matcher', Matcher) });
    await kernel.boot();
    const matches = (ip) => kernel.container.get('matcher').matches({ url: '/', raw: { url: '/' }, ip });
    expect([await matches('x'), await matches("x' or 'y")]).to.eql([false, true]);
  });

  it('comes out as it went in, whatever it holds', async () => {
    const text = fc.array(fc.constantFrom(...'\'"\\n\n%() é')).map((signs) => signs.join(''));
    const property = fc.asyncProperty(text, async (value) => {
      const parts = ["['", value, `', "\\"`, value, `", '\\`, value, "', [", value, ']]'];
      const expected = [value, `"${value}`, `\\${value}`, [value]];
      expect((await compileExpression(joinExpression(parts))).evaluate()).to.eql(expected);
    });
    await fc.assert(property, { seed: 1 });
  });
});

describe('an environment value', () => {
  afterEach(cleanUp);

  const X = '%env(X)%';
  const route = (settings) => ({ 'config/routing.yml': { a: { path: '/', ...settings } } });
  const config = (values) => ({ 'config/config.yml': values });
  const service = (options) => config({ services: { s: { class: './s.js#S', ...options } } });
  const hook = (rest) => ({ routing: { a: { service: 'webhook.parser.github', secret: 'abc', ...rest } } });

  for (const [place, files, value = 'zq9Mark'] of [
    ['a condition', route({ condition: `'${X}' ==` }), `it's "zq9Mark" \\`],
    ['a long condition', route({ condition: `'${X}' ==` }), 'zq9Mark'.repeat(40)],
    ['a pattern in a condition', route({ condition: `'a' matches '/${X}/'` }), '(zq9Mark'],
    ['a controller that is a service', route({ controller: X }), 'zq9Mark.id::zq9MarkMethod'],
    ['a controller that is a module', route({ controller: X }), './zq9Mark.js#zq9MarkFn'],
    ["a controller's export", route({ controller: `./s.js#${X}` })],
    ['a controller of a bundle', route({ controller: X }), 'Zq9MarkBundle:Post:show'],
    ['a path', route({ path: `/${X}` }), '{zq9Mark}/{zq9Mark}'],
    ['a requirement', route({ path: '/{a}', requirements: { a: X } }), '(?<zq9Mark>a)\\k<zq9Mark2>\\-'],
    ['a class', service({ class: X }), './zq9Mark/x.js#Zq9Mark'],
    ['a class of a package', service({ class: X }), 'zq9mark/sub#A'],
    ['a factory', service({ factory: `./s.js#${X}` })],
    ['a tag', service({ tags: [{ name: 'kernel.event_listener', event: 'a', method: X }] })],
    ['a glob', config({ services: { s: { resource: X } }, kernel: { body_limit: X } }), './zq9Mark/*.js'],
    ['a key', config({ kernel: { [X]: 1 } })],
    ['a list of addresses', config({ webhook: hook({ ips: X }) }), '10.0.0.1, zq9Mark'],
    ['a list from csv', config({ webhook: hook({ ips: '%env(csv:X)%' }) }), '10.0.0.1,zq9Mark'],
    ['a decoded value', config({ webhook: hook({ ips: '%env(base64:X)%' }) }), btoa('zq9Mark')],
    ['a parser', config({ parameters: { p: X }, webhook: hook({ service: '%p%' }) })],
    ['a queue', config({ webhook: { ...hook(), queue: X } }), 'redis:/u:zq9Mark@h'],
    ['a value that is resolved', config({ kernel: { base_url: '%env(resolve:X)%' } }), 'a%zq9Mark%'],
    ['an argument', service({ arguments: [X], tags: ['kernel.event_subscriber'] }), 'db://u:zq9Mark@h/db'],
  ]) {
    it(`is not shown by an error about ${place}`, async () => {
      // No value may pass because an earlier one is known.
      const mark = `zq9${place.length}${place.replace(/\W/g, '').slice(-5).toLowerCase()}`;
      setEnv({ X: value.replace(/zq9(?=mark)/gi, mark) });
      const module = 'export class S { static getSubscribedEvents() { throw new Error(process.env.X); } }';
      const project = makeProject({ 's.js': module, ...files });
      const kernel = makeKernel({ project, bundles: [new WebhookBundle()] });
      const error = await failureOf(kernel.boot());
      expect(inspect([error, kernel.warnings], { depth: 9 })).not.to.match(/zq9/i);
    });
  }

  it('is not shown by the commands, the log or an error page', async () => {
    const project = makeProject({
      'app.js': "import { Kernel } from 'bundleboot/kernel'; new Kernel().run();",
      's.js':
        'export class S { constructor(url) { this.url = url; } handle() { throw new Error(new URL(this.url).password); } }',
      ...service({ arguments: ['%env(DB)%', '%env(NAME)%'], tags: [{ name: 'a', at: X }] }),
      ...route({ path: `/products/${X}/%env(WORD)%`, controller: 's', defaults: { a: X }, condition: `'${X}' != ''` }),
    }).linkBundleboot();
    const env = { X: 'zq9-hook', WORD: 'zqx', NAME: 'products', DB: 'db://u:zq9pass@h/db' };
    const app = start(project, [], env);
    const commands = [['debug:router'], ['debug:router', '--json'], ['debug:container', '--json']];
    const printed = await Promise.all(commands.map((args) => project.node(['app.js', ...args], { env })));
    expect(printed[0].stdout).to.include('/products/%env(X)%/%env(WORD)%');
    expect(printed.map(({ status }) => status)).to.eql([0, 0, 0]);
    expect(JSON.stringify(printed)).not.to.include('zq');
    const page = await send(await app.until(/http:\S+/), '/products/zq9-hook/zqx');
    const line = await app.until(/\{"level":50.*\n/);
    expect([page.json().message, JSON.parse(line).msg]).to.eql(['%env(DB)%', '%env(DB)%']);
    expect(page.text + line).not.to.include('zq9');
  });

  it("is not shown by an error about the ledger's server", async () => {
    const project = installActions(makeProject(), 'blog');
    project.editPackageJson((json) => (json.bundleboot = { ledger: '%env(LEDGER)%' }));
    setEnv({ LEDGER: `postgres://u:pw@localhost/db?host=${project.path('zq9socket')}` });
    await expectError(makeKernel({ project }).boot(), 'LEDGER_UNAVAILABLE', 'ENOENT %env(LEDGER)%');
  });

  it('leaves ordinary words and placeholders alone', () => {
    const secrets = new Secrets();
    for (const value of ['error', '1', '3000', 'env(B', 'abcd-1234', '1234-wxyz'])
      secrets.add(value, '%env(A)%', false);
    const text = 'An error at config.yml:1:1 after 3000 ms in %env(B)%';
    expect(secrets.conceal(`${text}: "error" abcd-1234-wxyz`)).to.equal(`${text}: "%env(A)%" %env(A)%%env(A)%`);
  });
});

describe('a mistyped catalog URL', () => {
  const starts = ['https:/', 'https//', 'https:', 'htps:/', '', 'https:\\\\', 'file://', 'ftp:///'];
  for (const catalog of [...starts.map((each) => `${each}u:zq9@h/c.json`), 'ftp://u:12/zq9@h', 'h/c.json?t=zq9']) {
    it(`keeps its password to itself: ${catalog}`, async () => {
      const { dir } = makeProject().editPackageJson((json) => (json.bundleboot = { catalog }));
      const error = await expectError(loadCatalog(locateProject(dir, 'dev')), 'INVALID_SETTINGS', 'package.json');
      expect(inspect(error)).not.to.include('zq9');
    });
  }
});
