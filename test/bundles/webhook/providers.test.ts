import { expect } from 'chai';
import { Webhook } from 'standardwebhooks';
import { MailerDeliveryEvent, RemoteEvent } from '../../../src/bundles/webhook/index.js';
import { cleanUp } from '../../kernel/support.js';
import {
  github,
  json,
  mailgun,
  mailgunSignature,
  postmark,
  route,
  SECRET,
  serveWebhooks,
  withHeaders,
} from './support.js';

const WHSEC = `whsec_${btoa('a key of twenty-four byte')}`;

describe('the built-in parsers', () => {
  let app;
  const names = () => app.events.map(({ name }) => name);
  before(async () => {
    const routing = {
      github: route('github', ['the old one\r\n', SECRET]),
      standard: route('standard', WHSEC),
      mailgun: route('mailgun', ['the old one', SECRET]),
      postmark: route('postmark', 'user:pass'),
      listed: route('postmark', 'user:pass', { ips: ['192.0.2.0/24'] }),
    };
    app = await serveWebhooks({ routing }, { kernel: { body_limit: 2000 } });
  });
  beforeEach(() => (app.events.length = 0));
  after(cleanUp);

  it('answer 400 to an event that is nested too deeply', async () => {
    const { kernel, status } = await serveWebhooks({ routing: { github: route('github'), mailgun: route('mailgun') } });
    const nested = (depth) => `{"a":${'['.repeat(depth)}${']'.repeat(depth)}}`;
    const mail = mailgun('DATA');
    expect([
      await status('github', await github(nested(490))),
      await status('github', await github(nested(5000))),
      await status('mailgun', { ...mail, body: mail.body.replace('"DATA"', nested(5000)) }),
    ]).to.eql([200, 400, 400]);
    expect(kernel.events).to.have.length(1);
  });

  describe('github', () => {
    it('accepts what Octokit signs, byte for byte, with either secret', async () => {
      expect(await app.status('github', await github('{ "ref" :\t"größe 🎉" }\n'))).to.equal(200);
      expect(await app.status('github', await github({}, { secret: 'the old one', name: 'new_kind' }))).to.equal(200);
      expect({ ...app.events[0] }).to.eql({ name: 'push', id: 'delivery-1', payload: { ref: 'größe 🎉' } });
      expect(names()).to.eql(['push', 'new_kind']);
    });

    it('reads the form content type', async () => {
      const request = await github(new URLSearchParams({ payload: '{"a":"b & c"}' }).toString());
      await app.ask('github', withHeaders(request, { 'content-type': 'application/x-www-form-urlencoded' }));
      expect(app.events[0].payload).to.eql({ a: 'b & c' });
    });

    it('lets no unsigned content type change the payload', async () => {
      const payload = { title: 'é&payload=%7B%22admin%22:true%7D&' };
      for (const type of ['application/x-www-form-urlencoded', 'application/json; charset=latin1']) {
        await app.ask('github', withHeaders(await github(payload, { id: type }), { 'content-type': type }));
      }
      expect(app.events.map((event) => event.payload)).to.eql([payload, payload]);
    });

    it('refuses forged, altered, malformed and oversized requests', async () => {
      const good = await github({ n: 1 });
      const requests = [
        [403, await github({ n: 1 }, { secret: 'a guess' })],
        [403, { ...good, body: '{"n":2}' }],
        [403, { ...good, body: '{"n": 1}' }],
        [403, withHeaders(good, { 'x-hub-signature-256': 'sha256=é' })],
        [403, withHeaders(good, { 'x-github-event': '' })],
        [403, json({ n: 1 })],
        [403, { ...good, method: 'PUT' }],
        [403, await github('null')],
        [400, await github('{"n":')],
        [413, await github({ n: 'x'.repeat(2000) })],
      ];
      for (const [status, request] of requests) expect(await app.status('github', request)).to.equal(status);
      expect(app.events).to.eql([]);
    });

    it('answers 404 for an unknown key', async () => {
      for (const key of ['gitlab', 'github2', 'constructor', '__proto__']) {
        expect(await app.status(key, await github({})), key).to.equal(404);
      }
    });
  });

  describe('standard', () => {
    function signed(id, payload, age = 0) {
      const [date, request] = [new Date(Date.now() - age * 1000), json(payload)];
      return withHeaders(request, {
        'webhook-id': id,
        'webhook-timestamp': Math.floor(date / 1000),
        'webhook-signature': `v1a,AAAA v1,b2xk ${new Webhook(WHSEC).sign(id, date, request.body)}`,
      });
    }

    it('accepts what the reference library signs, and knows its retry', async () => {
      for (const age of [240, 0])
        expect(await app.status('standard', signed('m1', { type: 'a.b' }, age))).to.equal(200);
      expect(await app.status('standard', signed('m2', [1]))).to.equal(200);
      expect(names()).to.eql(['a.b', 'unknown']);
    });

    it('refuses another body, id or time, and anything more than five minutes off', async () => {
      const good = signed('m3', { n: 1 });
      const requests = [
        { ...good, body: '{"n":2}' },
        withHeaders(good, { 'webhook-id': 'm4' }),
        withHeaders(good, { 'webhook-timestamp': good.headers['webhook-timestamp'] + 1 }),
        signed('m3', {}, 310),
        signed('m3', {}, -360),
        json({}),
      ];
      for (const request of requests) expect(await app.status('standard', request)).to.equal(403);
      expect(app.events).to.eql([]);
    });
  });

  describe('mailgun', () => {
    const data = (id, rest) => ({ id, event: 'delivered', recipient: 'a@example.com', timestamp: 1.5, ...rest });

    it("accepts its last retry, and a subaccount's event by the parent's signature", async () => {
      expect(await app.status('mailgun', mailgun(data('a'), mailgunSignature({ age: 8.2 * 3600 })))).to.equal(200);
      const proof = mailgunSignature();
      await app.ask(
        'mailgun',
        mailgun(data('b'), { ...proof, signature: 'other', 'parent-signature': proof.signature }),
      );
      expect(app.events.map(({ id }) => id)).to.eql(['a', 'b']);
      expect(app.events[0])
        .to.be.instanceOf(MailerDeliveryEvent)
        .and.deep.include({ date: new Date(1500) });
    });

    it('answers 406 to a wrong signature, a stale one and a malformed body', async () => {
      const proofs = [{ secret: 'a guess' }, { age: 9.1 * 3600 }, { age: -3600 }].map(mailgunSignature);
      const requests = [...proofs, null, { ...mailgunSignature(), token: [] }].map((each) => mailgun(data('c'), each));
      for (const request of [...requests, mailgun('text'), json([])]) {
        expect(await app.status('mailgun', request)).to.equal(406);
      }
      expect(app.events).to.eql([]);
    });

    it('refuses a token that returns with other data, and acknowledges one with the same', async () => {
      const proof = mailgunSignature();
      expect(await app.status('mailgun', mailgun(data('d'), proof))).to.equal(200);
      const refused = await app.ask('mailgun', mailgun(data('d', { event: 'complained' }), proof));
      expect([refused.status, refused.json().message]).to.satisfy(([s, m]) => s === 406 && /token has come/.test(m));
      expect(await app.status('mailgun', mailgun(data('d'), proof))).to.equal(200);
      expect(await app.status('mailgun', mailgun(data('d')))).to.equal(200);
      expect(names()).to.eql(['delivered']);
    });

    it('passes on an unknown kind', async () => {
      for (const event of ['stored', 'constructor']) await app.ask('mailgun', mailgun({ event }));
      expect(names()).to.eql(['stored', 'constructor']);
      expect(app.events[0].constructor).to.equal(RemoteEvent);
    });
  });

  describe('postmark', () => {
    it('answers 200, and tells apart events about one message', async () => {
      const payloads = [
        { RecordType: 'Bounce', Type: 'Transient' },
        { RecordType: 'Delivery', Recipient: 'a@example.com' },
        { RecordType: 'Delivery', Recipient: 'b@example.com' },
        { RecordType: 'SubscriptionChange', SuppressSending: false },
        { RecordType: 'NewKind' },
      ];
      for (const each of [...payloads, ...payloads]) {
        expect(await app.status('postmark', postmark({ MessageID: 'm', ...each }))).to.equal(200);
      }
      expect(names()).to.eql(['deferred', 'delivered', 'delivered', 'SubscriptionChange', 'NewKind']);
    });

    it('calls only a dead address a bounce, and only a wish of the recipient or the sender an unsubscribe', async () => {
      const types = {
        bounce: 'HardBounce BadEmailAddress',
        deferred: 'Transient SoftBounce DnsError',
        dropped:
          'Blocked DMARCPolicy SpamNotification VirusNotification ManuallyDeactivated Unconfirmed SMTPApiError TemplateRenderingFailed',
        spam: 'SpamComplaint',
        unsubscribe: 'Unsubscribe',
      };
      const others = 'AutoResponder Subscribe AddressChange OpenRelayTest ChallengeVerification InboundError Unknown';
      const reasons = { HardBounce: 'bounce', SpamComplaint: 'spam', ManualSuppression: 'unsubscribe' };
      const cases = [
        ...Object.entries(types).flatMap(([name, list]) => list.split(' ').map((Type) => [{ Type }, name])),
        ...others.split(' ').map((Type) => [{ Type }, Type]),
        ...Object.entries(reasons).map(([SuppressionReason, name]) => [
          { RecordType: 'SubscriptionChange', SuppressSending: true, SuppressionReason },
          name,
        ]),
      ];
      for (const [fields] of cases) await app.ask('postmark', postmark({ RecordType: 'Bounce', ...fields }));
      expect(names()).to.eql(cases.map(([, name]) => name));
    });

    it('answers 403 to wrong credentials and to an unlisted address, whatever it says that it forwards', async () => {
      for (const request of [postmark({}, 'user:pas'), postmark({}, 'use:pass'), json({}), postmark([])]) {
        expect(await app.status('postmark', request)).to.equal(403);
      }
      expect(await app.status('listed', withHeaders(postmark({}), { 'x-forwarded-for': '192.0.2.7' }))).to.equal(403);
      expect(app.events).to.eql([]);
    });
  });
});
