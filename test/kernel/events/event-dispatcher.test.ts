import { setImmediate } from 'node:timers/promises';
import { expect } from 'chai';
import { Event, EventDispatcher } from '../../../src/kernel/events/event-dispatcher.js';
import { expectError } from '../../helpers/project.js';

describe('the event dispatcher', () => {
  let dispatcher, heard;
  const note = (word) => () => void heard.push(word);
  beforeEach(() => ([dispatcher, heard] = [new EventDispatcher(), []]));

  it('calls listeners by priority, then in order, waits for each, and returns the event', async () => {
    dispatcher.addListener('e', note('low'), -1);
    dispatcher.addListener('e', note('first'));
    dispatcher.addListener('e', note('second'));
    dispatcher.addListener('e', (_, name) => setImmediate().then(note(`slow ${name}`)), 5);
    const event = { plain: true };
    expect(await dispatcher.dispatch('e', event)).to.equal(event);
    expect(heard).to.deep.equal(['slow e', 'first', 'second', 'low']);
  });

  it('stops at a listener that stops the event or throws', async () => {
    dispatcher.addListener('stop', (event) => event.stopPropagation());
    dispatcher.addListener('stop', note('late'));
    dispatcher.addListener('throw', () => Promise.reject(Object.assign(new Error('no'), { code: 'MINE' })));
    dispatcher.addListener('throw', note('late'));
    expect((await dispatcher.dispatch('stop', new Event())).isPropagationStopped()).to.equal(true);
    await expectError(dispatcher.dispatch('throw'), 'MINE');
    expect(heard).to.deep.equal([]);
  });

  it('applies a change of listeners during a dispatch to the next one', async () => {
    const once = () => {
      dispatcher.removeListener('e', once);
      dispatcher.addListener('e', note('new'));
    };
    dispatcher.addListener('e', once);
    dispatcher.addListener('e', note('old'));
    await dispatcher.dispatch('e');
    await dispatcher.dispatch('e');
    expect(heard).to.deep.equal(['old', 'old', 'new']);
  });

  it('knows whether an event has listeners', () => {
    const listener = note('x');
    dispatcher.addListener('e', listener);
    expect([dispatcher.hasListeners('e'), dispatcher.hasListeners('constructor')]).to.deep.equal([true, false]);
    dispatcher.removeListener('e', listener);
    expect(dispatcher.hasListeners('e')).to.equal(false);
  });

  it('takes every form of getSubscribedEvents()', async () => {
    class Audit {
      static getSubscribedEvents = () => ({ a: 'one', b: ['two', 3], c: [['one', -1], ['two']] });
      word = 'bound';
      one() {
        heard.push(this.word);
      }
      two() {}
    }
    dispatcher.addSubscriber(new Audit());
    await dispatcher.dispatch('a');
    expect(heard).to.deep.equal(['bound']);
    expect(dispatcher.describe().map((each) => Object.values(each).join(' '))).to.deep.equal([
      'a Audit::one 0',
      'b Audit::two 3',
      'c Audit::two 0',
      'c Audit::one -1',
    ]);
  });

  it('refuses wrong listeners, subscribers and names', async () => {
    const subscribe = (events) => () => dispatcher.addSubscriber({ getSubscribedEvents: () => events });
    await expectError(() => dispatcher.addListener('e', 'text'), 'INVALID_ARGUMENT', '"e"');
    await expectError(dispatcher.dispatch(new Event(), 'e'), 'INVALID_ARGUMENT', 'first argument');
    await expectError(() => dispatcher.addSubscriber({}), 'INVALID_SERVICE', 'no getSubscribedEvents()');
    await expectError(subscribe({ a: 'gone' }), 'INVALID_SERVICE', 'no method "gone"');
    await expectError(subscribe({ a: 5 }), 'INVALID_SERVICE', 'names no method');
    await expectError(subscribe(Promise.resolve({})), 'INVALID_SERVICE', 'no plain object');
  });
});
