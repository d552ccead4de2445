import { once } from 'node:events';
import { stringify } from 'node:querystring';
import { expect } from 'chai';
import express from 'express';
import { getExpectedBodyHash, getExpectedTwilioSignature } from 'twilio/lib/webhooks/webhooks.js';
import { SmsEvent } from '../../../src/bundles/webhook/index.js';
import { cleanUp, later, post, send } from '../../kernel/support.js';
import { json, route, SECRET, serveWebhooks, webhookKernel, withHeaders } from './support.js';

const routing = { sms: route('twilio') };
const PUBLIC = 'https://example.com/webhook/sms';
const PROXIED = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'example.com' };
const FIELDS = { To: '+15005550006', MessageSid: 'SM1', MessageStatus: 'sent', Body: 'Grüße & 🎉', a: '' };

const signature = (...args) => ({ ...PROXIED, 'x-twilio-signature': getExpectedTwilioSignature(SECRET, ...args) });
const form = (url, fields = FIELDS, algorithm) =>
  withHeaders(post('application/x-www-form-urlencoded', stringify(fields)), signature(url, fields, algorithm));

describe('the Twilio parser', () => {
  let app;
  before(
    async () =>
      (app = await serveWebhooks({ routing, redelivery_window: 0 }, { kernel: { trusted_proxies: 'loopback' } })),
  );
  beforeEach(() => (app.events.length = 0));
  after(cleanUp);

  it('accepts every message status, and answers with empty TwiML', async () => {
    const statuses =
      'accepted scheduled canceled queued sending sent failed delivered undelivered receiving received read partially_delivered'.split(
        ' ',
      );
    for (const MessageStatus of statuses) {
      const { status, text, headers } = await app.ask('sms', form(PUBLIC, { ...FIELDS, MessageStatus }));
      expect([status, headers['content-type'], text]).to.eql([200, 'text/xml', '<Response/>']);
    }
    expect(app.events.map(({ name }) => name)).to.eql(statuses);
    expect(app.events[0]).to.be.instanceOf(SmsEvent).and.include({ id: 'SM1', recipient: FIELDS.To });
  });

  it('accepts the URL with or without its port, and either spelling of the query', async () => {
    expect(await app.status('sms', form('https://example.com:443/webhook/sms'))).to.equal(200);
    for (const url of [PUBLIC, 'https://example.com:8443/webhook/sms']) {
      expect(await app.status('sms', withHeaders(form(url), { 'x-forwarded-host': 'example.com:8443' }))).to.equal(200);
    }
    for (const query of ["?a=it's+so", '?a=it%27s+so', "?a=it's%20so"]) {
      expect(await app.status("sms?a=it's+so", form(PUBLIC + query)), query).to.equal(200);
    }
  });

  it('accepts repeated fields, SHA-256 signatures and GET', async () => {
    await app.ask('sms', form(PUBLIC, { Media: ['b', 'a', 'b'], CallSid: 'CA1', CallStatus: 'ringing' }));
    const settings = { 'x-twilio-webhooks-signature-settings': 'key=k,algorithm=HMAC_SHA256' };
    await app.ask('sms', withHeaders(form(PUBLIC, FIELDS, 'HMAC_SHA256'), settings));
    await app.ask('sms?SmsStatus=received', { headers: signature(`${PUBLIC}?SmsStatus=received`, {}) });
    expect(app.events.map(({ name }) => name)).to.eql(['call.ringing', 'sent', 'received']);
    expect(app.events[0].payload.Media).to.eql(['b', 'a']);
  });

  it('checks a JSON body by bodySHA256', async () => {
    const body = '[{"type":"com.twilio.a","id":"1"}, {"type":"com.twilio.b","id":"2"}]';
    const query = `?bodySHA256=${getExpectedBodyHash(body)}`;
    expect(await app.status(`sms${query}`, json('[{}]', signature(PUBLIC + query, {})))).to.equal(403);
    expect(await app.status('sms', json(body, signature(PUBLIC, {})))).to.equal(403);
    expect(await app.status(`sms${query}`, json(body, signature(PUBLIC + query, {})))).to.equal(200);
    expect(app.events.map(({ name }) => name)).to.eql(['com.twilio.a', 'com.twilio.b']);
  });

  it('keeps the query, and tells a retry from another callback by the query and the idempotency token', async () => {
    const { ask, events } = await serveWebhooks({ routing }, { kernel: { trusted_proxies: 'loopback' } });
    const call = (query, token, fields) =>
      ask(`sms${query}`, withHeaders(form(PUBLIC + query, fields), token && { 'i-twilio-idempotency-token': token }));
    for (const query of ['?order=1', '?order=2', '?order=1', '?To=a', '?To=b']) await call(query);
    expect(events.map(({ payload }) => payload)).to.eql([
      { ...FIELDS, order: '1' },
      { ...FIELDS, order: '2' },
      FIELDS,
      FIELDS,
    ]);
    events.length = 0;
    for (const token of ['a', 'b', 'a']) await call('', token);
    // The token is not signed, so it must not make an event pass for an earlier one.
    await call('', 'a', { ...FIELDS, MessageStatus: 'failed' });
    expect(events.map(({ name }) => name)).to.eql(['sent', 'sent', 'failed']);
  });

  it('knows an event of Event Streams again in another batch', async () => {
    const { ask, events } = await serveWebhooks({ routing }, { kernel: { trusted_proxies: 'loopback' } });
    for (const body of ['[{"id":"1"}]', '[{"id":"1"},{"id":"2"}]']) {
      const query = `?bodySHA256=${getExpectedBodyHash(body)}`;
      await ask(`sms${query}`, json(body, { ...signature(PUBLIC + query, {}), 'i-twilio-idempotency-token': query }));
    }
    expect(events.map(({ payload }) => payload)).to.eql([{ id: '1' }, { id: '2' }]);
  });

  it('refuses other fields, another URL and a longer query', async () => {
    const good = form(PUBLIC);
    const requests = [
      ['sms', { ...good, body: good.body.replace('sent', 'failed') }],
      ['sms', { ...good, body: `${good.body}&To=1` }],
      ['sms?admin=1', good],
      ['sms?a=1#&SmsStatus=failed', { headers: signature(`${PUBLIC}?a=1`, {}) }],
      ['sms', form('https://example.org/webhook/sms')],
      ['sms', form('http://example.com/webhook/sms')],
    ];
    for (const [path, request] of requests) expect(await app.status(path, request), path).to.equal(403);
    expect(app.events).to.eql([]);
  });

  it('takes the public URL from base_url, and not from a proxy that it does not trust', async () => {
    const based = await serveWebhooks({ routing }, { kernel: { base_url: 'https://example.org/shop' } });
    expect(await based.status('sms', form('https://example.org/shop/webhook/sms'))).to.equal(200);
    expect(await based.status('sms', form(PUBLIC))).to.equal(403);
  });

  it("counts a host app's prefix, and says so if the host's parser has taken the body", async () => {
    const kernel = webhookKernel({ routing });
    const host = express().use('/a', kernel.middleware()).use('/b', express.urlencoded(), kernel.middleware());
    const server = host.listen(0, '127.0.0.1');
    later(() => server.close());
    await once(server, 'listening');
    const url = `http://127.0.0.1:${server.address().port}`;
    expect((await send(url, '/a/webhook/sms', form(`${url}/a/webhook/sms`))).status).to.equal(200);
    expect((await send(url, '/a/webhook/sms', form('https://example.com/a/webhook/sms'))).status).to.equal(403);
    expect((await send(url, '/b/webhook/sms', form(`${url}/b/webhook/sms`))).status).to.equal(500);
    expect(kernel.logged.join()).to.include('ahead of express.json()');
  });
});
