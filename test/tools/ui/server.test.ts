import { once } from 'node:events';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { makeProject } from '../../helpers/project.js';
import { installBundle, startUi } from './support.js';

const ROUTING = `
post: { path: '/blog/{id<\\d+>}', methods: [GET], controller: ./post.js#show }
admin: { path: /admin, host: admin.example.com, condition: "request.method == 'GET'" }
`;

describe('bundleboot ui', () => {
  let app, ui;

  /** With node:http, since fetch() will not send another Host. */
  async function send(path, { method = 'GET', headers = {} } = {}) {
    const [response] = await once(request(new URL(path, ui.url), { method, headers }).end(), 'response');
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }
  const read = async (path) => JSON.parse((await send(`api/${path}`)).body);
  const post = (path) => send(`api/${path}`, { method: 'POST', headers: { origin: new URL(ui.url).origin } });

  async function withFiles(files, check) {
    const before = Object.keys(files).map((name) => [name, app.has(name) && app.read(name)]);
    app.write(files);
    try {
      await check();
    } finally {
      for (const [name, content] of before) void (content ? app.write({ [name]: content }) : app.remove(name));
    }
  }
  const settings = (bundleboot) => ({ 'package.json': { ...app.json('package.json'), bundleboot } });

  before(async () => {
    app = makeProject({
      '.env': 'API_KEY=from-dotenv-file\n',
      'config/config.yml': 'blog: { key: "%env(API_KEY)%", mail: "%env(MAIL)%" }\n',
      'config/config_stage.yml': 'blog: { late: "%set_in_code%" }\n',
    });
    const files = { 'index.js': 'throw new Error("imported");', 'Resources/config/routing.yml': ROUTING };
    installBundle(app, 'blog', { overrides: ['DebugBundle'] }, { files });
    installBundle(app, 'debug', { environments: ['dev'] });
    ui = await startUi(app, { env: { MAIL: 'from-real-environment' } });
  });
  // Windows has no signal that a process can answer.
  after(async () => expect(await ui.stop()).to.equal(process.platform === 'win32' ? null : 0));

  it('needs its token for everything', async () => {
    expect(ui.url).to.match(/^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{48}\/$/);
    const token = new URL(ui.url).pathname.slice(1, -1);
    for (const path of ['', 'page.js', 'page.css', 'icon.svg', 'api/bundles', 'api/job']) {
      expect((await send(path)).status, path).to.equal(200);
      for (const wrong of ['', `${token.slice(1)}/`, `${token}0/`, `x/${token}/`]) {
        expect((await send(`/${wrong}${path}`)).status, wrong + path).to.equal(403);
      }
    }
    expect((await send(`/${token}`)).headers.location).to.equal(`/${token}/`);
    for (const path of ['..%2Fcli.js', 'api/constructor', 'api/add']) expect((await send(path)).status).to.equal(404);
  });

  it('refuses a foreign Host or Origin, and a POST without an Origin', async () => {
    const { port } = new URL(ui.url);
    const foreign = [{ host: `example.com:${port}` }, { host: '127.0.0.1' }, { origin: 'null' }];
    for (const headers of [...foreign, { origin: `http://127.0.0.1:${Number(port) + 1}` }]) {
      expect((await send('api/bundles', { headers })).status, JSON.stringify(headers)).to.equal(403);
    }
    expect((await send('api/add?package=a', { method: 'POST' })).status).to.equal(403);
    expect((await send('', { headers: { host: `localhost:${port}` } })).status).to.equal(200);
  });

  it('sends a strict policy and no referrer, with refusals too', async () => {
    for (const { headers } of [await send(''), await send('/')]) {
      expect(headers['content-security-policy']).to.include("default-src 'none'").and.not.include('unsafe');
      expect(headers['referrer-policy']).to.equal('no-referrer');
    }
  });

  it('reports each environment without writing a file or running bundle code', async () => {
    const before = app.tree();
    expect((await read('app')).environments).to.deep.equal(['dev', 'test', 'prod', 'stage']);
    expect((await read('bundles')).loaded.map(({ name }) => name)).to.deep.equal(['DebugBundle', 'BlogBundle']);
    const { skipped } = await read('bundles?env=production');
    expect(skipped[0]).to.include({ name: 'DebugBundle', reason: 'off in prod: only for dev' });
    expect((await read('actions?env=prod')).states).to.deep.equal([
      { package: '@acme/blog-bundle', state: 'new', pending: [] },
    ]);
    expect((await read('bundles?env=../x')).code).to.equal('INVALID_ENVIRONMENT');
    expect(app.tree()).to.deep.equal(before);
  });

  it('leaves environment values, and a parameter that it cannot fill in, as they are written', async () => {
    const { values, warnings } = await read('config?env=stage');
    expect(values.map(({ value }) => JSON.parse(value))).to.deep.equal([
      '%env(API_KEY)%',
      '%env(MAIL)%',
      '%set_in_code%',
    ]);
    expect(values[0].source.place).to.equal('config/config.yml:1:9');
    expect(warnings.join()).to.include('"set_in_code" is not defined');
  });

  it('tests a URL against the routes', async () => {
    const test = (url, method = 'GET') => read(`match?${new URLSearchParams({ url, method })}`);
    expect(await test(' blog/7?x=1#y')).to.deep.include({ status: 200, route: 'post', params: [['id', '"7"']] });
    expect(await test('/blog/7/')).to.include({ status: 301, route: 'post' });
    expect((await test('/blog/7', 'PUT')).summary).to.include('only for GET, HEAD');
    expect(await test('/blog/%zz')).to.include({ status: 400 });
    expect(await test('http://example.com/admin')).to.include({ status: 404 });
    expect((await test('http://admin.example.com/admin')).caveats).to.have.length(1);
    expect((await test('/admin')).caveats).to.have.length(2);
  });

  it('reports a broken file in the views that need it, while the others work', async () => {
    const failing = async (views) => {
      const answers = await Promise.all(views.map(async (view) => [view, (await read(view)).code]));
      return Object.fromEntries(answers.filter(([, code]) => code));
    };
    const views = ['app', 'bundles', 'config', 'routes', 'catalog'];
    const broken = { 'config/config.yml': 'a: [', 'catalog.json': '{}', '.bundleboot/state/ledger.json': '{' };
    await withFiles({ ...broken, ...settings({ catalog: 'catalog.json' }) }, async () => {
      const expected = { config: 'INVALID_YAML', catalog: 'INVALID_CATALOG', actions: 'INVALID_LEDGER' };
      expect(await failing([...views, 'actions'])).to.deep.equal(expected);
    });
    await withFiles({ 'autoload.json': '{ "bundles": 1 }' }, async () => {
      expect(await failing(views)).to.have.all.keys('bundles', 'config', 'routes');
    });
  });

  it("keeps one environment's .env values from the next, and the ledger's address from the page", async () => {
    const database = createServer((socket) => socket.destroy());
    await once(database.listen(0, '127.0.0.1'), 'listening');
    const host = `127.0.0.1:${database.address().port}`;
    await once(database.close(), 'close');
    const files = {
      '.env.dev': `LEDGER=postgres://ann:hunter2@${host}/shop`,
      ...settings({ ledger: '%env(LEDGER)%' }),
    };
    await withFiles(files, async () => {
      const dev = await read('actions?env=dev');
      expect(dev.code).to.equal('LEDGER_UNAVAILABLE');
      expect(dev.message).to.include('ECONNREFUSED %env(LEDGER)%').and.not.include(host);
      expect((await read('actions?env=prod')).code).to.equal('ENV_NOT_FOUND');
    });
  });

  it('quotes no password from a broken package.json', async () => {
    const url = 'postgres://ann:hunter2@db/shop';
    for (const text of [`{ "ledger": ${url} }`, `{ "ledger": ["${url}"] }`, `{ "ledgr": "${url}" }`, `"${url}"`]) {
      await withFiles({ 'package.json': `{ "bundleboot": ${text} }` }, async () => {
        expect((await send('api/bundles')).body)
          .to.include('package.json')
          .and.not.include('hunter2');
      });
    }
  });

  it('starts no install or removal of what the catalog does not list', async () => {
    const codeOf = async (path) => JSON.parse((await post(path)).body).code;
    expect(await codeOf('add?package=a')).to.equal('NOT_IN_CATALOG');
    const catalog = { formatVersion: 1, bundles: [{ package: 'a', version: '^1.0.0' }] };
    await withFiles({ 'catalog.json': catalog, ...settings({ catalog: 'catalog.json' }) }, async () => {
      expect((await read('catalog')).catalog.bundles).to.have.length(1);
      for (const path of ['add?package=b', 'add?package=a@2', 'add?package=--help', 'remove?package=b', 'add']) {
        expect(await codeOf(path), path).to.equal('NOT_IN_CATALOG');
      }
    });
  });

  it('says so when its port is taken', async () => {
    const { status, stderr } = await app.cli(['ui', '--port', new URL(ui.url).port]);
    expect(status).to.equal(1);
    expect(stderr).to.include('LISTEN_FAILED').and.include('--port');
  });
});
