import { expect } from 'chai';
import fc from 'fast-check';
import { fingerprint } from '../../../src/bundles/webhook/events/fingerprint.js';
import { MailerEvent, PostmarkPayloadConverter, RemoteEvent, SmsEvent } from '../../../src/bundles/webhook/index.js';
import { EventCodec } from '../../../src/bundles/webhook/queue/event-codec.js';
import { expectError } from '../../helpers/project.js';

class OrderEvent extends RemoteEvent {}
const codec = new EventCodec('shop', [OrderEvent]);
const stored = (event) => codec.read(JSON.parse(JSON.stringify(codec.write(event))));

describe('a queued event', () => {
  it('keeps its class and its fields', () => {
    const open = new PostmarkPayloadConverter().convert({ RecordType: 'Open', ReceivedAt: '2026-01-02T03:04:05Z' });
    const order = Object.assign(new OrderEvent('paid', '1', { $: 'Date', value: 'text' }), {
      values: [
        new Date(5),
        new URL('https://example.com'),
        Buffer.from('é'),
        new Map([[1n, new Set([NaN])]]),
        undefined,
      ],
    });
    for (const event of [open, order]) expect(stored(event)).to.eql(event).and.be.instanceOf(event.constructor);
    expect(stored(open)).to.be.instanceOf(MailerEvent).and.not.instanceOf(SmsEvent).and.not.instanceOf(OrderEvent);
  });

  it('keeps any JSON payload, and pollutes no prototype', () => {
    const examples = [[JSON.parse('{"__proto__":{"a":1},"constructor":{"$":"undefined"}}')]];
    const keeps = (payload) =>
      JSON.stringify(stored(new RemoteEvent('a', '1', payload)).payload) === JSON.stringify(payload);
    fc.assert(fc.property(fc.jsonValue(), keeps), { seed: 6, examples });
  });

  it('is refused if it would come back as something else', async () => {
    class Unlisted extends OrderEvent {}
    class Secretive extends RemoteEvent {
      #total = 1;
      total() {
        return this.#total;
      }
    }
    await expectError(() => codec.write(new Unlisted('a', '1', {})), 'INVALID_SERVICE', 'return [Unlisted]');
    await expectError(
      () => codec.write(new OrderEvent('a', '1', { at: [/a/] })),
      'SERIALIZE_FAILED',
      'OrderEvent.payload.at.0',
    );
    await expectError(() => new EventCodec('shop', [class extends Secretive {}]), 'INVALID_SERVICE', '#private');
    await expectError(
      () => new EventCodec('shop', [OrderEvent, class OrderEvent extends RemoteEvent {}]),
      'INVALID_SERVICE',
      'static type',
    );
  });

  it('has a fingerprint that does not depend on the order of keys', () => {
    expect(fingerprint({ a: 1, b: 2n }))
      .to.equal(fingerprint({ b: 2n, a: 1 }))
      .and.not.equal(fingerprint({ a: 1, b: 3n }));
  });
});
