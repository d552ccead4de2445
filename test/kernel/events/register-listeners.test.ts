import { expect } from 'chai';
import { AsEventListener } from '../../../src/kernel/events/as-event-listener.js';
import { EventDispatcher } from '../../../src/kernel/events/event-dispatcher.js';
import { registerListeners } from '../../../src/kernel/events/register-listeners.js';
import { expectError } from '../../helpers/project.js';
import { setUp } from '../container/support.js';

async function connect(define, yaml = '') {
  const { builder } = await setUp(yaml);
  define(builder);
  const [container, dispatcher] = [await builder.compile(), new EventDispatcher()];
  registerListeners(container, dispatcher);
  return { container, dispatcher };
}

describe('services as listeners', () => {
  it('are connected by decorator, tag or subscription, and made only when their event comes', async () => {
    let made = 0;
    class Counted {
      number = ++made;
    }
    @AsEventListener('order.was_placed', { priority: -1 })
    class Decorated extends Counted {
      onOrderWasPlaced(heard) {
        heard.push('class');
      }
      @AsEventListener({ event: 'order.was_placed', priority: 9 })
      early(heard) {
        heard.push('method');
      }
    }
    class Subscriber extends Counted {
      static getSubscribedEvents = () => ({ 'order.was_placed': ['note', 5] });
      note(heard) {
        heard.push('subscriber');
      }
    }
    const { container, dispatcher } = await connect(
      (builder) => builder.register(Decorated).register(Subscriber, { tags: ['kernel.event_subscriber'] }),
      'services: { box: { class: ./box.js#Box, tags: [{ name: kernel.event_listener, event: other, method: add }] } }',
    );
    await dispatcher.dispatch('other', { n: 1 });
    expect([made, container.get('box').calls]).to.deep.equal([0, [[{ n: 1 }, 'other']]]);
    expect(await dispatcher.dispatch('order.was_placed', [])).to.deep.equal(['method', 'subscriber', 'class']);
    expect(dispatcher.describe()[0]).to.deep.equal({
      event: 'order.was_placed',
      listener: 'Decorated::early',
      priority: 9,
    });
  });

  it('may be functions, have arrow functions in fields, or subscribe with no tag', async () => {
    const tags = [{ name: 'kernel.event_listener', event: 'e' }];
    class Field {
      static tags = tags;
      handle = (heard) => heard.push('field');
    }
    class Untagged {
      getSubscribedEvents() {
        return { e: 'note' };
      }
      note(heard) {
        heard.push('untagged');
      }
    }
    const factory = () => (heard) => heard.push('function');
    const { dispatcher } = await connect((builder) =>
      builder.register('f', { factory, tags }).register(Field).register(Untagged),
    );
    expect(await dispatcher.dispatch('e', [])).to.deep.equal(['function', 'field', 'untagged']);
  });

  it('fail at boot on a missing method or a malformed tag', async () => {
    for (const [tag, part] of [
      ['{ name: kernel.event_listener, event: e, method: ad }', 'no method "ad". Did you mean "add"?'],
      ['{ name: kernel.event_listener, event: kernel.request }', '"onKernelRequest" or "handle"'],
      ['{ name: kernel.event_listener, event: e, priorty: 1 }', 'Did you mean "priority"?'],
      ['kernel.event_listener', 'names no event'],
      ['kernel.event_subscriber', 'no getSubscribedEvents()'],
    ]) {
      const yaml = `services:\n  box: { class: ./box.js#Box, tags: [${tag}] }`;
      await expectError(
        connect(() => {}, yaml),
        'INVALID_SERVICE',
        'config/config.yml:2',
        part,
      );
    }
  });
});
