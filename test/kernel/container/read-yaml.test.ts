import { expect } from 'chai';
import { expectError } from '../../helpers/project.js';
import { compile, setUp } from './support.js';

const box = (rest = '') => `{ class: ./box.js#Box, ${rest} }`;
const services = (map) =>
  `services:\n${Object.entries(map)
    .map(([id, text]) => `  ${id}: ${text}\n`)
    .join('')}`;

describe('services in YAML', () => {
  it('are made lazily, once, unless they are not shared', async () => {
    const { builder, load } = await setUp(
      services({ a: box(), fresh: box('shared: false'), b: '"@a"', c: '{ alias: b }', d: '"@fresh"' }),
    );
    const container = await builder.compile();
    const { Box } = await load('box.js');
    expect(Box.made).to.equal(0);
    expect(container.get('c')).to.equal(container.get('a'));
    expect(Box.made).to.equal(1);
    expect(container.get('d')).to.not.equal(container.get('d'));
  });

  it('get services, parameters and tagged services as arguments, at any depth', async () => {
    const container = await compile(`parameters: { size: 5, box.class: ./box.js#Box }
services:
  low: ${box('tags: [t, { name: t, other: 1 }]')}
  high: ${box('tags: [{ name: t, priority: "%size%" }]')}
  user:
    class: '%box.class%'
    arguments: ['@low', '@?gone', '%size%', 'is %size%%%', '@@low', { deep: ['@?high'] }, !tagged_iterator t]
`);
    const [low, gone, size, text, escaped, { deep }, tagged] = container.get('user').args;
    expect([gone, size, text, escaped]).to.deep.equal([null, 5, 'is 5%', '@low']);
    expect([low, ...deep, ...tagged]).to.have.ordered.members(
      ['low', 'high', 'high', 'low'].map((id) => container.get(id)),
    );
  });

  it('take a parameter or an environment value as text, whatever it looks like', async () => {
    const env = { A: '@a', B: "@=service('a')", C: '%size%', D: '{"!tagged_iterator":"t"}' };
    const args = `['%env(A)%', '%env(B)%', '%env(C)%', '%env(json:D)%', '%handle%', "@=env('A')"]`;
    const container = await compile(`parameters: { handle: '@a' }\n${services({ a: box(`arguments: ${args}`) })}`, {
      env,
    });
    expect(container.get('a').args).to.deep.equal([env.A, env.B, env.C, JSON.parse(env.D), '@a', '@a']);
  });

  it('get properties, then calls; a call with an absent optional service is left out', async () => {
    const calls = `[[add, [1]], { method: add, arguments: ['%kernel.environment%'] }, { add: [3] }, [add], [add, ['@?gone']]]`;
    const container = await compile(services({ a: box(), b: box(`properties: { peer: '@a' }, calls: ${calls}`) }));
    expect(container.get('b').calls).to.deep.equal([[1], ['dev'], [3], []]);
    expect(container.get('b').peer).to.equal(container.get('a'));
  });

  it('come from every form of factory', async () => {
    for (const [factory, first] of [
      ['./box.js#make', 'made'],
      ['./box.js#Box::create', 'created'],
      ['[./box.js#Box, create]', 'created'],
      ['["@a", wrap]', 'wrapped'],
      ['a::wrap', 'wrapped'],
      [`["@=service('a')", wrap]`, 'wrapped'],
      [`"@=service('a').wrap(1)"`, 'wrapped'],
    ]) {
      const container = await compile(services({ a: box(), b: `{ factory: ${factory}, arguments: [1] }` }));
      expect(container.get('b').args, factory).to.deep.equal([first, 1]);
    }
  });

  it('go through every form of configurator', async () => {
    const container = await compile(
      services({
        a: box('arguments: [A], configurator: ./box.js#seal'),
        b: box('configurator: ["@a", stamp]'),
        c: box(`configurator: ["@=service('a')", stamp]`),
        d: box(`configurator: "@=service('a').stamp(instance)"`),
      }),
    );
    expect(container.get('a').sealed).to.equal(true);
    expect(['b', 'c', 'd'].map((id) => container.get(id).stamp)).to.deep.equal(['A', 'A', 'A']);
  });

  it('use expressions in arguments, properties and calls', async () => {
    const container = await compile(`parameters: { x: set }
services:
  mailer.config: ${box('arguments: [smtp]')}
  mailer:
    class: ./box.js#Box
    arguments: ["@=service('mailer.config').first()", "@=7 % 4 % 2"]
    properties:
      x: "@=container.hasParameter('x') ? parameter('x') : 'default'"
      y: "@=container.hasParameter('y') ? parameter('y') : 'default'"
    calls: [[add, ["@=container.has('gone') ? service('gone') : 'none'", "@=not parameter('kernel.debug') and service('gone')"]]]
`);
    expect({ ...container.get('mailer') }).to.deep.equal({
      args: ['smtp', 1],
      x: 'set',
      y: 'default',
      calls: [['none', false]],
    });
  });

  it('fail at boot on a missing service, with the chain, the place and a suggestion', async () => {
    const yaml = services({ mailer: box(), inner: box('arguments: ["@mailr"]'), outer: box('arguments: ["@inner"]') });
    const parts = ['config/config.yml:3:', 'outer → inner → mailr', 'Did you mean "mailer"?'];
    await expectError(compile(yaml), 'SERVICE_NOT_FOUND', ...parts);
  });

  it('fail at boot on a missing or circular reference of any kind', async () => {
    for (const form of [
      '"@b"',
      box('arguments: [{ deep: ["@b"] }]'),
      box('properties: { p: "@b" }'),
      box('calls: [[add, ["@b"]]]'),
      box('configurator: ["@b", stamp]'),
      '{ factory: b::wrap }',
      box(`arguments: ["@=true ? service('b') : 1"]`),
      box(`arguments: ["@=container.get('b')"]`),
    ]) {
      await expectError(compile(services({ a: form })), 'SERVICE_NOT_FOUND', 'a → b');
      await expectError(compile(services({ a: form, b: '"@a"' })), 'CIRCULAR_SERVICE', 'a → b → a');
    }
    const tagged = services({ a: box('arguments: [!tagged_iterator t]'), b: box('tags: [t], arguments: ["@?a"]') });
    await expectError(compile(tagged), 'CIRCULAR_SERVICE', 'a → b → a');
  });

  it('name a cycle that shows only when a service is made', async () => {
    const container = await compile(
      services({ a: box(`arguments: ["@=service('' ~ 'b')"]`), b: box('arguments: ["@a"]') }),
    );
    await expectError(() => container.get('a'), 'CIRCULAR_SERVICE', 'a → b → a');
  });

  it('are refused at boot, with the file and the line, when they are malformed', async () => {
    for (const [text, code, part] of [
      [box('argumnets: []'), 'INVALID_SERVICE', 'Did you mean "arguments"?'],
      [box('arguments: x'), 'INVALID_SERVICE', 'Make it a list'],
      [box('calls: [add]'), 'INVALID_SERVICE', '[method, [arguments]]'],
      [box('properties: { __proto__: {} }'), 'INVALID_SERVICE', '__proto__'],
      [box('shared: maybe'), 'INVALID_SERVICE', 'true or false'],
      [box('tags: [{ priority: 1 }]'), 'INVALID_SERVICE', 'has no name'],
      [box('factory: 5'), 'INVALID_SERVICE', '"factory"'],
      [box('alias: b'), 'INVALID_SERVICE', 'unknown key "class"'],
      [box('arguments: ["%gone%"]'), 'PARAMETER_NOT_FOUND', '"gone"'],
      [box(`arguments: ["@=parameter('gone')"]`), 'PARAMETER_NOT_FOUND', '"gone"'],
      [box('arguments: ["%env(GONE)%"]'), 'ENV_NOT_FOUND', 'GONE'],
      [box('arguments: ["@=1 xor 2"]'), 'INVALID_EXPRESSION', '"xor"'],
      ['{ arguments: [] }', 'INVALID_SERVICE', 'has no class'],
      ['~', 'INVALID_SERVICE', 'is not a map'],
      ['{ class: ./box.js#make }', 'INVALID_SERVICE', 'not a class'],
      ['{ class: ./box.js#Bx }', 'EXPORT_NOT_FOUND', 'Did you mean "Box"?'],
      ['{ class: ./gone.js#Box }', 'LOAD_FAILED', 'The service "a" cannot load ./gone.js'],
    ]) {
      await expectError(compile(services({ a: text })), code, 'config/config.yml:2:', part);
    }
  });

  it('may have any id', async () => {
    const container = await compile(`services:\n  __proto__: ${box('arguments: [{ __proto__: { x: "@@" } }]')}`);
    expect(Object.entries(container.get('__proto__').args[0])).to.deep.equal([['__proto__', { x: '@' }]]);
    expect(container.has('constructor')).to.equal(false);
  });

  it('come from a glob, except for classes that are excluded or defined by themselves', async () => {
    const files = {
      'src/mailer.js': `export class Mailer { static inject = ['%kernel.environment%']; constructor(env) { this.env = env; } }`,
      'src/news.js': `import { Mailer } from './mailer.js';
        export class News { static inject = [Mailer]; constructor(mailer) { this.mailer = mailer; } }
        export function helper() {}`,
      'src/own.js': 'export class Own {}',
      'src/export/csv.cjs': 'module.exports = { Csv: class Csv {} };',
      'src/entity/post.js': 'throw new Error("imported");',
      'src/types.d.ts': 'export class Types {}',
      'src/notes.md': '# Notes',
    };
    const yaml = services({
      own: '{ class: ./src/own.js#Own }',
      all: '{ resource: ./src, exclude: [./src/entity] }',
      exporters: '{ resource: ./src/export/*, tags: [export] }',
      none: '{ resource: ./lib/*.js }',
    });
    const { builder, warnings } = await setUp(yaml, { files });
    const container = await builder.compile();
    expect(container.describe().map(({ id }) => id)).to.deep.equal([
      'Csv',
      'Mailer',
      'News',
      'own',
      'service_container',
    ]);
    expect(container.get('News').mailer.env).to.equal('dev');
    expect(container.findTagged('export').map(({ id }) => id)).to.deep.equal(['Csv']);
    expect(warnings.join()).to.match(/^config\/config.yml:5:\d+: No file that matches .\/lib/);
  });
});
