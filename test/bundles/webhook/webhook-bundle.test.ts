import { inspect } from 'node:util';
import { expect } from 'chai';
import { HttpError } from '../../../src/kernel/index.js';
import {
  AbstractRequestParser,
  AsRemoteEventConsumer,
  ExpressionRequestMatcher,
  RemoteEvent,
  safeEqual,
} from '../../../src/bundles/webhook/index.js';
import { cleanUp } from '../../kernel/support.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { eventually, github, json, mailgun, route, SECRET, serveWebhooks, webhookKernel } from './support.js';

const routing = { github: route('github') };

class BatchParser extends AbstractRequestParser {
  doParse({ headers, body }, secret) {
    if (!safeEqual(headers['x-token'], secret)) this.reject('Who are you?', 401);
    return body.plain ?? body.ids?.map((id) => new RemoteEvent('item', id, {}));
  }
}
const custom = (Parser) => ({ services: (container) => container.register('webhook.parser.own', Parser) });

describe('the webhook bundle', () => {
  afterEach(cleanUp);

  it('passes on an event whose JSON has keys of prototypes, as data', async () => {
    const text = '{"ids":["1"],"a":{"__proto__":{"admin":true},"constructor":{"prototype":{"admin":true}}}}';
    const app = await serveWebhooks({ routing: { ...routing, own: route('own') } }, custom(BatchParser));
    expect(await app.status('github', await github(text))).to.equal(200);
    expect(await app.status('own', json(text, { 'x-token': SECRET }))).to.equal(200);
    expect(await app.status('github', await github(text.slice(1)))).to.equal(400);
    expect(app.events.map(({ payload }) => JSON.stringify(payload))).to.eql([text, '{}']);
    expect([app.events[0].payload.a.admin, {}.admin]).to.eql([undefined, undefined]);
  });

  it("answers 500 whatever a consumer throws, and takes the retry with Mailgun's same token", async () => {
    const failures = [new HttpError(406), undefined];
    const consume = () => failures.length > 0 && Promise.reject(failures.shift());
    const app = await serveWebhooks({ routing: { mail: route('mailgun') } }, { consume });
    const request = mailgun({ event: 'opened', id: '1' });
    for (const status of [500, 500, 200, 200]) expect(await app.status('mail', request)).to.equal(status);
    expect(app.events).to.have.length(1);
    expect(app.kernel.logged[0]).to.include('The consumer "recorder" failed on the event "open"');
  });

  it('gives a redelivery that overtakes the first the same outcome, and consumes once', async () => {
    let [arrived, calls] = [0, 0];
    class Counting extends BatchParser {
      doParse(...args) {
        arrived++;
        return super.doParse(...args);
      }
    }
    async function consume() {
      const call = ++calls;
      await eventually(() => arrived === call * 2);
      if (call === 1) throw new Error('Not yet.');
    }
    const app = await serveWebhooks({ routing: { own: route('own') } }, { ...custom(Counting), consume });
    const twice = () => Promise.all([1, 2].map(() => app.status('own', json({ ids: ['a'] }, { 'x-token': SECRET }))));
    expect([await twice(), await twice(), calls]).to.eql([[500, 500], [200, 200], 2]);
  });

  it('forgets the oldest events beyond memory_entries, and all after the window', async () => {
    const app = await serveWebhooks({ routing, memory_entries: 2 });
    for (const id of 'ababcba') await app.ask('github', await github({}, { id }));
    expect(app.events.map(({ id }) => id).join('')).to.equal('abca');

    const brief = await serveWebhooks({ routing, redelivery_window: 0.05 });
    await eventually(async () => (await brief.ask('github', await github({}))) && brief.events.length === 2, 10);
  });

  it("runs a key's consumers by priority, and repeats only those that have not finished", async () => {
    const calls = [];
    class Listeners {
      @AsRemoteEventConsumer('github')
      second() {
        if (calls.push('second') === 2) throw new Error('Once.');
      }
      @AsRemoteEventConsumer('github', { priority: 5 })
      first() {
        calls.push('first');
      }
      @AsRemoteEventConsumer('other.repo')
      other() {
        calls.push('other');
      }
    }
    const options = { consumers: false, services: (container) => container.register(Listeners) };
    const app = await serveWebhooks({ routing: { ...routing, 'other.repo': route('github') } }, options);
    for (const key of ['github', 'github', 'other.repo']) await app.ask(key, await github({}));
    expect(calls).to.eql(['first', 'second', 'second', 'other']);
  });

  it('lets a custom parser return several events or none, and reject with a status', async () => {
    const app = await serveWebhooks({ routing: { own: route('own', ['old', SECRET]) } }, custom(BatchParser));
    const status = (body, token = SECRET) => app.status('own', json(body, { 'x-token': token }));
    expect([await status({ ids: ['a', 'b', 'b'] }), await status({ ids: ['b', 'c'] }), await status({})]).to.eql([
      200, 200, 200,
    ]);
    expect([await status({ ids: ['d'] }, ''), await app.status('own', {}), await status({ plain: {} })]).to.eql([
      401, 406, 500,
    ]);
    expect(app.events.map(({ id }) => id).join('')).to.equal('abbc');
  });

  it('fails at boot on a key without a consumer, and on a consumer without a key', async () => {
    await expectError(
      webhookKernel({ routing }, { consumers: false }).boot(),
      'INVALID_CONFIG',
      '"webhook.routing.github" has no consumer',
    );
    const cases = [
      [{ consumer: 'gihub' }, /"gihub".*\n.*one of: github/],
      [{}, 'names no routing key'],
      [{ consumer: 'github' }, 'has no consume()'],
    ];
    for (const [tag, message] of cases) {
      const services = (container) =>
        container.register('x', class {}, { tags: [{ name: 'remote_event.consumer', ...tag }] });
      await expectError(webhookKernel({ routing }, { services }).boot(), 'INVALID_SERVICE', message);
    }
  });

  it('fails at boot on a wrong setting, and never quotes a secret', async () => {
    const cases = [
      ...['', ' \n', null, [], [SECRET, '']].map((secret) => [
        { routing: { a: route('github', secret) } },
        '.secret" is empty',
      ]),
      [{ routing: { a: route('standard', 'whsec_') } }, 'base64'],
      [{ routing: { a: route('github', 1234) } }, 'in quotes'],
      [{ routing: { a: route('standard') } }, 'base64'],
      [{ routing: { a: route('postmark') } }, 'user:password'],
      [{ routing: { a: route('gitlab') } }, /no service.\n.*webhook.parser.github/],
      [{ routing: { a: { service: 'router', secret: SECRET } } }, 'no parser'],
      [{ routing: { a: route('github', SECRET, { ips: '10.0.0.0/33' }) } }, '10.0.0.0/33'],
      [{ routing: { 'a/b': route('github') } }, 'part of a URL'],
      [{ queue: `amqp://u:${SECRET}@127.0.0.1` }, 'no Redis URL'],
      [{ queue: `redis://u:${SECRET}#x@127.0.0.1` }, 'no Redis URL'],
    ];
    const project = makeProject();
    for (const [config, message] of cases) {
      const error = await expectError(webhookKernel(config, { project }).boot(), 'INVALID_CONFIG', message);
      expect(inspect(error)).not.to.include(SECRET);
    }
  });

  it('names the file, line and column of an empty secret', async () => {
    const yaml = "webhook:\n  routing:\n    github:\n      service: webhook.parser.github\n      secret: ''\n";
    const kernel = webhookKernel({ routing: { github: {} } }, { project: makeProject({ 'config/config.yml': yaml }) });
    await expectError(
      kernel.boot(),
      'INVALID_CONFIG',
      'config/config.yml:5:7: "webhook.routing.github.secret" is empty',
    );
  });

  it("fails at boot on a matcher's faulty expression", async () => {
    class Faulty extends BatchParser {
      getRequestMatcher = () => new ExpressionRequestMatcher('metod == "POST"');
    }
    await expectError(
      webhookKernel({ routing: { own: route('own') } }, custom(Faulty)).boot(),
      'INVALID_EXPRESSION',
      'metod',
    );
  });
});
