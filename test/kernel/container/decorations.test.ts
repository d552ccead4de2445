import { expect } from 'chai';
import { expectError } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../support.js';
import { compile, setUp } from './support.js';

const box = (...args) => `class: ./box.js#Box, arguments: [${args.join(', ')}]`;
const wrapping = (id, label) => `{ decorates: '${id}', ${box(label, "'@.inner'")} }`;

/** The labels of a service and of all that it wraps, outermost first. */
const layersOf = ({ args: [label, inner] }) => [label, ...(inner ? layersOf(inner) : [])];

describe('decorating a service', () => {
  afterEach(cleanUp);

  it('stacks in bundle order around the definition that wins, and keeps the tags with the id', async () => {
    const decorator = (label) => `services: { ${label}: ${wrapping('mailer', label).replace('./box', '../../box')} }`;
    const container = await compile(
      `services:
        mine: ${wrapping('@mailer', 'mine')}
        mailer: { ${box('app')}, tags: [sender] }
        user: { ${box("'@mailer'", '!tagged_iterator sender')} }`,
      { packages: { a: 'services: { mailer: { class: ./own.js#Own } }', b: decorator('b'), c: decorator('c') } },
    );
    const mailer = container.get('mailer');
    expect(layersOf(mailer)).to.eql(['mine', 'c', 'b', 'app']);
    expect(container.get('user').args).to.eql([mailer, [mailer]]);
    expect(container.findTagged('sender').map(({ id }) => id)).to.eql(['mailer']);
    expect(container.get('b.inner').args).to.eql(['app']);
  });

  it('finds the original by default, through "static inject", a factory or an expression', async () => {
    const files = {
      'own.js':
        "export class Own { static inject = ['%kernel.environment%', '.inner']; constructor(...args) { this.args = args; } }",
    };
    const container = await compile(
      `services:
        base: { ${box('base')} }
        a: { decorates: base, class: ./own.js#Own }
        b: { decorates: base, factory: ./box.js#make }
        c: { decorates: base, ${box('c', `"@=service('.inner')"`)} }
        d: { decorates: base, class: ./box.js#Box }`,
      { files },
    );
    expect(layersOf(container.get('base').args[0])).to.eql(['c', 'made', 'dev', 'base']);
  });

  it('takes a class or a function in code, and leaves calls to the original', async () => {
    const { builder, load } = await setUp();
    const { Box } = await load('box.js');
    class Loud extends Box {}
    builder.decorate(Box, Loud, { arguments: ['loud', builder.ref('.inner')] });
    builder.decorate('box', (inner, container) => new Box(container.getParameter('kernel.environment'), inner));
    builder.register('box', Box, { arguments: ['plain'] }).beforeCompile(() => builder.addCall('box', 'add', [1]));
    const container = await builder.compile();
    expect(layersOf(container.get(Box))).to.eql(['dev', 'loud', 'plain']);
    expect(container.get('Box.decorator.inner').calls).to.eql([[1]]);
  });

  it('wraps a decorator, an alias and a service that was made already', async () => {
    const { builder } = await setUp(`services:
      outer: ${wrapping('middle', 'outer')}
      middle: ${wrapping('short', 'middle')}
      short: '@made'
      other: ${wrapping('made', 'other')}`);
    const container = await builder.set('made', { args: ['made'] }).compile();
    expect(layersOf(container.get('short'))).to.eql(['outer', 'middle', 'other', 'made']);
  });

  it('fails without the original, unless that is optional', async () => {
    const services = (id) => `services:\n  mailer: { ${box()} }\n  loud: ${wrapping(id, 'loud')}`;
    await expectError(compile(services('mailre')), 'SERVICE_NOT_FOUND', 'config.yml:3', 'Did you mean "mailer"');
    await expectError(compile(services('loud')), 'INVALID_SERVICE', 'decorates itself');
    expect((await compile(services('?gone'))).has('loud')).to.equal(false);
    expect(layersOf((await compile(services('?mailer'))).get('mailer'))[0]).to.equal('loud');
  });

  it('lets a listener or a subscriber hear once, through a decorator that extends it', async () => {
    const heard = [];
    class Plain {
      static tags = [{ name: 'kernel.event_listener', event: 'tagged', method: 'hear' }];
      static getSubscribedEvents = () => ({ subscribed: 'hear' });
      hear(_, name) {
        heard.push(`${this.constructor.name} ${name}`);
      }
    }
    class Loud extends Plain {}
    const kernel = makeKernel({
      bundles: [{ build: (container) => container.register('ear', Plain) }],
      configureContainer: (container) => container.decorate('ear', Loud),
    });
    await kernel.boot();
    for (const name of ['tagged', 'subscribed']) await kernel.container.get('event_dispatcher').dispatch(name, {});
    expect(heard).to.eql(['Loud tagged', 'Loud subscribed']);
  });
});
