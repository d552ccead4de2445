import { setImmediate } from 'node:timers/promises';
import { expect } from 'chai';
import { Container } from '../../../src/kernel/container/container.js';
import { AsTagged } from '../../../src/kernel/metadata.js';
import { expectError } from '../../helpers/project.js';
import { setUp } from './support.js';

class Holder {
  args;
  constructor(...args) {
    this.args = args;
  }
  add(...args) {
    this.args.push(...args);
  }
}

describe('the container builder', () => {
  let builder, warnings;
  beforeEach(async () => ({ builder, warnings } = await setUp()));

  it('passes values from code as they are, and fills in only what ref() marks', async () => {
    const options = { secret: '@=%not a reference%', self: {} };
    options.self = options;
    const refs = ['given', '?gone', '%size%', '!tagged_iterator none', "@=parameter('size') + 1"];
    builder.set('given', 0).setParameter('size', 2);
    builder.register('a', Holder, { arguments: ['@given', options, { list: refs.map((each) => builder.ref(each)) }] });
    const { args } = (await builder.compile()).get('a');
    expect(args[1]).to.equal(options);
    expect([args[0], args[2]]).to.deep.equal(['@given', { list: [0, null, 2, [], 3] }]);
  });

  it('gives a factory its arguments, or else the container', async () => {
    builder.register('a', { factory: (n) => n + 1, arguments: [1], configurator: (n) => warnings.push(n) });
    builder.register('b', { factory: (container) => container.get('a') * 10 });
    expect((await builder.compile()).get('b')).to.equal(20);
    expect(warnings).to.deep.equal([2]);
  });

  it('finds a service by its class, by a parent class, and by the class that it replaced', async () => {
    class Store {}
    class DiskStore extends Store {}
    class Mailer {}
    class FakeMailer {}
    builder
      .register('store', DiskStore)
      .register('mailer', Mailer)
      .register('mailer', FakeMailer)
      .set('now', new Date());
    const container = await builder.compile();
    expect(container.get(Store)).to.equal(container.get('store'));
    expect(container.get(Mailer)).to.be.instanceOf(FakeMailer);
    expect(container.get(Date)).to.equal(container.get('now'));
    expect([container.get(Container), container.get('service_container')]).to.have.members([container, container]);
    await expectError(() => container.get(Holder), 'SERVICE_NOT_FOUND', 'of the class Holder');
  });

  it('keeps two classes with one name apart, and refuses to guess between two services of one class', async () => {
    const [First, Second] = [0, 1].map(() => class Repository {});
    const container = await builder
      .register(First)
      .register(Second)
      .register('a', Holder)
      .register('b', Holder)
      .compile();
    expect(container.get(First)).to.be.instanceOf(First).and.equal(container.get('Repository'));
    expect(container.get(Second)).to.be.instanceOf(Second);
    await expectError(() => container.get(Holder), 'SERVICE_NOT_FOUND', 'Several services', 'a, b');
  });

  it("lets a later bundle replace an earlier one's service, in YAML or code, and the app replace both", async () => {
    const own = '{ class: ./own.js#Own }';
    const packages = {
      blog: `services: { a: ${own}, b: { class: ./never-imported.js, tags: [t] }, c: ${own}, d: ${own} }`,
      theme: `services: { c: ${own}, e: ${own} }\nparameters: { color: theme }`,
    };
    const { builder } = await setUp('services: { d: "@a" }\nparameters: { size: app }', { packages });
    builder.addYamlServices('blog');
    builder.set('e', { from: 'blog code' }).setParameter('color', 'blog').setParameter('size', 'blog');
    builder.addYamlServices('theme');
    builder.set('b', { from: 'theme code' }).set('d', { from: 'theme code' });
    const container = await builder.compile();
    const origins = ['a', 'b', 'c', 'd', 'e'].map((id) => container.get(id).from);
    expect(origins).to.deep.equal(['blog', 'theme code', 'theme', 'blog', 'theme']);
    expect(['color', 'size'].map((name) => container.getParameter(name))).to.deep.equal(['theme', 'app']);
    expect(container.findTagged('t')).to.deep.equal([]);
  });

  it("starts a glob at its author's root, and lets a later definition replace what it found", async () => {
    const { builder, load } = await setUp('', { packages: { blog: '' } });
    builder.setAuthor({ package: 'blog', root: 'node_modules/blog' });
    builder.registerGlob('*.js').register('Own', Holder);
    const { Own } = await load('node_modules/blog/own.js');
    expect((await builder.compile()).get(Own)).to.be.instanceOf(Holder);
  });

  it('runs hooks when the tags of all classes are known, and takes in what they add', async () => {
    @AsTagged('export', { priority: 1, format: 'csv' })
    class Csv {}
    const files = { 'xml.js': `export class Xml { static tags = [{ name: 'export', format: 'xml' }]; }` };
    const { builder } = await setUp('services: { xml: { class: ./xml.js#Xml } }', { files });
    builder.beforeCompile(async (container) => {
      await setImmediate();
      container.register('chain', Holder).alias('all', 'chain');
      for (const { id, attributes } of container.findTagged('export')) {
        container.addCall('all', 'add', [attributes.format, container.ref(id)]);
      }
    });
    const container = await builder.register(Csv, { tags: [{ name: 'export', priority: 1, format: 'csv' }] }).compile();
    expect(container.get('chain').args).to.have.ordered.members([
      'csv',
      container.get(Csv),
      'xml',
      container.get('xml'),
    ]);
  });

  it('checks and fills the static inject of a class that is no service', async () => {
    const container = await builder.set('mailer', 'M').compile();
    const wanting = (...inject) =>
      class Controller extends Holder {
        static inject = inject;
      };
    const made = container.instantiate(wanting('mailer', '@mailer', '@?gone', '%kernel.debug%'));
    expect(made.args).to.deep.equal(['M', 'M', null, true]);
    const check = (entry) => () => container.checkInject(wanting(entry), { file: 'routing.yml' });
    await expectError(check('mailr'), 'SERVICE_NOT_FOUND', 'routing.yml', 'Controller → mailr');
    await expectError(check('%gone%'), 'PARAMETER_NOT_FOUND', 'routing.yml');
    await expectError(check(undefined), 'INVALID_SERVICE', 'import cycle');
  });

  it('names the chain when a service cannot be made, and tries again the next time', async () => {
    let attempts = 0;
    builder.register('db', { factory: () => (++attempts === 1 ? JSON.parse('{') : 'connected') });
    const container = await builder.register('repo', Holder, { arguments: [builder.ref('db')] }).compile();
    const error = await expectError(() => container.get('repo'), 'SERVICE_FAILED', 'repo → db');
    expect(error.cause).to.be.instanceOf(SyntaxError);
    expect(container.get('repo').args).to.deep.equal(['connected']);
  });

  it('reports a call to a missing method, and an async call that fails', async () => {
    builder.register('a', Holder, { calls: [['ad']] });
    builder.register('b', Holder, { configurator: () => Promise.reject(new Error('too late')) });
    const container = await builder.compile();
    await expectError(() => container.get('a'), 'INVALID_SERVICE', 'Did you mean "add"?');
    container.get('b');
    await setImmediate();
    expect(warnings.join()).to.include('"b" failed: too late');
  });

  it('refuses wrong use, naming the package', async () => {
    builder.setAuthor({ package: 'blog', root: '.' });
    await expectError(() => builder.register('a', Holder, { tag: [] }), 'INVALID_SERVICE', 'blog', 'mean "tags"');
    await expectError(() => builder.register(undefined), 'INVALID_SERVICE', 'blog', 'text or a class');
    await expectError(() => builder.register('a', './a.js'), 'INVALID_SERVICE', 'register(id, Class, options)');
    await expectError(() => builder.set('service_container', 1), 'INVALID_SERVICE', 'taken');
    await builder.compile();
    await expectError(() => builder.set('late', 1), 'INVALID_SERVICE', 'compiled');
  });

  it('describes services without making them or showing their arguments', async () => {
    const yaml = `services:\n  a: { class: ./box.js#Box, arguments: [secret, "@b"], tags: [t] }\n  b: "@service_container"`;
    const [a, b] = JSON.parse(JSON.stringify((await (await setUp(yaml)).builder.compile()).describe()));
    const file = 'config/config.yml';
    expect(a).to.deep.equal({
      id: 'a',
      class: 'Box',
      shared: true,
      tags: [{ name: 't' }],
      dependencies: ['b'],
      file,
      line: 2,
    });
    expect(b.alias).to.equal('service_container');
  });

  it('checks and makes a chain of 5,000 services in which each is reached in many ways', async () => {
    for (let i = 0; i < 5000; i++) {
      const needs = [i + 1, i + 2].map((next) => builder.ref(`?s${next}`));
      builder.register(`s${i}`, Holder, { arguments: needs, tags: [`t${i}`] });
      builder.beforeCompile((container) => container.findTagged(`t${i}`));
    }
    const container = await builder.compile();
    expect(container.get('s0').args[1]).to.equal(container.get('s2'));
  });
});
