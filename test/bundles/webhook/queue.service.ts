import { expect } from 'chai';
import { Redis } from 'ioredis';
import { cleanUp, later, send, start } from '../../kernel/support.js';
import { makeRedis, proxyTo } from '../../helpers/redis.js';
import { makeShop } from './shop-app.js';
import { eventually, json, mailgun, mailgunSignature, route, serveWebhooks } from './support.js';

async function serve(shop, env) {
  const server = start(shop, [], env);
  const url = await server.until(/http:\/\/127\.0\.0\.1:\d+/);
  const order = async (id) => (await send(url, '/webhook/shop', json({ id }))).status;
  // As a provider does: a busy machine may miss the deadline for Redis's answer.
  return { ...server, order, place: (id) => eventually(async () => (await order(id)) === 200) };
}

async function stop({ child, ended }) {
  child.kill('SIGTERM');
  const { status, output } = await ended;
  expect(status, output).to.equal(0);
  return output;
}

describe('webhooks through Redis', function () {
  this.timeout(120_000);
  let redis;
  beforeEach(async () => {
    redis = await makeRedis();
    later(() => redis.stop());
  });
  afterEach(cleanUp);

  function connect() {
    const client = new Redis(redis.url);
    later(() => client.disconnect());
    return client;
  }

  it('consumes all of 1,000 acknowledged events, with their class, although a worker is killed midway', async () => {
    await redis.start();
    const shop = makeShop({ queue: redis.url, worker_timeout: 2 });
    const doomed = start(shop, ['webhook:consume'], { SLOW_ID: '500', SLOW_MS: '600000' });
    const killed = doomed.until(/busy/).then(() => doomed.child.kill('SIGKILL'));
    const server = await serve(shop);
    const ids = Array.from({ length: 1000 }, (_, n) => String(n));
    const unsent = ids.values();
    await Promise.all(
      Array.from({ length: 10 }, async () => {
        for (const id of unsent) await server.place(id);
      }),
    );
    await killed;
    expect((await doomed.ended).signal).to.equal('SIGKILL');
    expect(shop.consumed().length).to.be.within(400, 999);

    const worker = start(shop, ['webhook:consume', '--concurrency', '20']);
    await eventually(() => new Set(shop.consumed()).size === 1000, 60);
    expect([...new Set(shop.consumed())].sort()).to.eql(ids.map((id) => `${id} true 86400000`).sort());
    await Promise.all([stop(worker), stop(server)]);
  });

  it('retries a failing event, lists it, and consumes it on request; one of a newer format is kept', async () => {
    await redis.start();
    const shop = makeShop({ queue: redis.url, attempts: 3, backoff: 0.05 }).write({ broken: '' });
    const server = await serve(shop);
    for (const id of ['a', 'b', 'newer']) await server.place(id);
    const newer = JSON.stringify({ formatVersion: 2, shape: 'unknown' });
    const client = connect();
    await client.hset('bull:webhook.shop.dev:3', 'data', newer);
    const worker = start(shop, ['webhook:consume'], { SLOW_ID: 'b', SLOW_MS: '500' });
    await eventually(async () => (await client.zcard('bull:webhook.shop.dev:failed')) === 3);

    const commands = [['failed', '--json'], ['failed'], ['retry', '1', '99']];
    const [listed, table, wrong] = await Promise.all(
      commands.map(([name, ...args]) => shop.node(['app.js', `webhook:${name}`, ...args])),
    );
    const events = JSON.parse(listed.stdout).events.sort((a, b) => a.id - b.id);
    expect(events[0]).to.include({ id: '1', key: 'shop', name: 'order', eventId: 'a', attempts: 3 });
    expect(events[2].reason).to.include('format version 2');
    expect(table.stdout).to.include('The shop is\\x1b closed.');
    expect(wrong).to.include({ status: 1 }).and.have.property('stderr').that.includes('has the id 99');

    await shop.remove('broken').node(['app.js', 'webhook:retry', '1']);
    await eventually(() => shop.consumed().length === 1);
    // The redelivery is dropped although its job is gone, and the event in hand is finished before the worker stops.
    await server.place('a');
    const stopped = worker.until(/busy/).then(() => stop(worker));
    expect((await shop.node(['app.js', 'webhook:retry', '--all'])).stdout).to.equal('Queued 2 events again.\n');
    await stopped;
    expect(shop.consumed()).to.eql(['a true 86400000', 'b true 86400000']);
    expect(shop.read('audited')).to.equal('a\nb\n');
    expect(await client.hget('bull:webhook.shop.dev:3', 'data')).to.equal(newer);
    expect(await client.exists('bull:webhook.shop.dev:2')).to.equal(0);
  });

  it('tries a failed event again when it is redelivered, and consumes it once', async () => {
    await redis.start();
    const shop = makeShop({ queue: redis.url, attempts: 2, backoff: 0.05 }).write({ broken: '' });
    const server = await serve(shop);
    const client = connect();
    await server.place('a');
    start(shop, ['webhook:consume']);
    await eventually(async () => (await client.zcard('bull:webhook.shop.dev:failed')) === 1);
    shop.remove('broken');
    await Promise.all([server.place('a'), server.place('a')]);
    await eventually(async () => (await client.exists('bull:webhook.shop.dev:1')) === 0);
    expect(shop.consumed()).to.eql(['a true 86400000']);
    expect(await client.zcard('bull:webhook.shop.dev:failed')).to.equal(0);
  });

  it("knows redeliveries and Mailgun's tokens across instances, and keeps apps apart", async () => {
    await redis.start();
    const config = { routing: { mail: route('mailgun') }, queue: redis.url };
    const [one, two, other] = [
      await serveWebhooks(config),
      await serveWebhooks(config),
      await serveWebhooks(config, { environment: 'prod' }),
    ];
    const proof = mailgunSignature();
    const request = mailgun({ id: '1', event: 'opened' }, proof);
    expect(await Promise.all([one, two, one, two, other].map((app) => app.status('mail', request)))).to.eql(
      Array(5).fill(200),
    );
    expect(await two.status('mail', mailgun({ id: '1', event: 'clicked' }, proof))).to.equal(406);
    expect(await two.status('mail', mailgun({ id: '1', event: 'clicked' }))).to.equal(200);
    const client = connect();
    expect([await client.llen('bull:webhook.app.test:wait'), await client.llen('bull:webhook.app.prod:wait')]).to.eql([
      2, 1,
    ]);
    expect(one.events).to.eql([]);
  });

  it('answers 503 promptly while Redis is away or frozen, recovers, and shuts down without it', async () => {
    const shop = makeShop({ queue: redis.url });
    const [worker, early] = [start(shop, ['webhook:consume']), start(shop, ['webhook:consume'])];
    const server = await serve(shop);
    async function expectRefusal(id) {
      const began = Date.now();
      expect(await server.order(id)).to.equal(503);
      expect(Date.now() - began).to.be.below(5000);
    }
    await expectRefusal('a');
    await early.until(/Consuming/);
    await stop(early);
    await redis.start();
    await server.place('a');

    redis.signal('SIGSTOP');
    await expectRefusal('b');
    redis.signal('SIGCONT');
    await server.place('b');
    await eventually(() => shop.consumed().length === 2);

    await redis.stop();
    await expectRefusal('c');
    await redis.start();
    await server.place('c');
    await eventually(() => shop.consumed().length >= 3);
    expect(shop.consumed().map((line) => line[0])).to.eql(['a', 'b', 'c']);
    await redis.stop();
    await Promise.all([stop(server), stop(worker)]);
  });

  it('shuts down while Redis is frozen', async () => {
    await redis.start();
    const shop = makeShop({ queue: redis.url });
    const worker = start(shop, ['webhook:consume']);
    const server = await serve(shop);
    await server.place('a');
    await eventually(() => shop.consumed().length === 1);
    redis.signal('SIGSTOP');
    await Promise.all([stop(server), stop(worker)]);
  });

  it('goes on consuming after its connections were left half open, the first new one too', async () => {
    await redis.start();
    const proxy = await proxyTo(redis);
    later(() => proxy.close());
    const shop = makeShop({ queue: '%env(QUEUE)%' });
    const worker = start(shop, ['webhook:consume'], { QUEUE: proxy.url });
    const server = await serve(shop, { QUEUE: redis.url });
    await server.place('a');
    const client = connect();
    await eventually(async () => (await client.client('LIST')).includes('cmd=bzpopmin') && shop.consumed().length);
    proxy.vanish();
    await eventually(() => proxy.swallowed() > 0);
    proxy.reappear();
    await server.place('b');
    await eventually(() => shop.consumed().length === 2, 60);
    expect(await stop(worker)).to.include('has not answered for 10 seconds');
    expect(await stop(server)).not.to.include('GOT DATA');
  });

  it('uses the database that the URL names, and no other if Redis refuses it', async () => {
    await redis.start();
    const shop = makeShop({ queue: '%env(QUEUE)%' });
    const [good, refused] = [{ QUEUE: `${redis.url}/3` }, { QUEUE: `${redis.url}/99` }];
    const worker = start(shop, ['webhook:consume'], refused);
    const [server, other, listing] = await Promise.all([
      serve(shop, refused),
      serve(shop, good),
      start(shop, ['webhook:failed'], refused).ended,
      worker.until(/refuses the database/),
    ]);
    await other.place('a');
    for (let round = 0; round < 20; round++) expect(await server.order('b')).to.equal(503);
    expect(listing.status).to.equal(1);
    for (const output of [listing.output, await stop(server), await stop(worker)]) {
      expect(output).to.include('Redis refuses the database 99: ERR DB index').and.not.include('available again');
    }
    expect((await connect().info('keyspace')).match(/db\d+/g)).to.eql(['db3']);
    const { output } = await start(shop, ['webhook:failed'], { QUEUE: `${redis.url}?db=three` }).ended;
    expect(output).to.include('is no Redis URL');
  });

  it('shows a wrong password nowhere', async () => {
    await redis.start();
    const shop = makeShop({ queue: redis.url.replace('hunter2', 'hunter3') });
    const worker = start(shop, ['webhook:consume']);
    const [server, listing] = await Promise.all([
      serve(shop),
      start(shop, ['webhook:failed'], { NODE_DEBUG: 'bundleboot' }).ended,
      worker.until(/Consuming[^]*WRONGPASS/),
    ]);
    expect([await server.order('a'), listing.status]).to.eql([503, 1]);
    for (const output of [listing.output, await stop(server), await stop(worker)]) {
      expect(output).to.include('WRONGPASS').and.not.include('hunter');
    }
  });
});
