import { readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect } from 'chai';
import Fastify from 'fastify';
import { locateProject } from '../../src/autoloader/project/locate.js';
import { settle } from '../../src/tools/packages/settle.js';
import { readPage } from '../docs/markdown.js';
import { autoload } from '../helpers/autoload.js';
import { startPostgres } from '../helpers/postgres.js';
import { expectError, makeProject, repoRoot } from '../helpers/project.js';
import { makeRedis } from '../helpers/redis.js';
import { cleanUp, later, send, serve } from '../kernel/support.js';
import { EFFECTS } from './effects.js';

const NAMES = Object.keys(EFFECTS);
const SECRETS = ['BEARER_AUTH_SECRET', 'JWT_SECRET', 'SECURE_SESSION_SECRET', 'SESSION_SECRET'];
const metrics = createRequire(createRequire(import.meta.url).resolve('fastify-metrics'))('prom-client').register;

const withNeeds = (names) => [...new Set(names.flatMap((name) => [name, ...(EFFECTS[name].needs ?? [])]))];

function makeApp(names) {
  const dependencies = Object.fromEntries(names.map((name) => [name, '*']));
  const app = makeProject({
    'package.json': { name: 'app', type: 'module', dependencies, bundleboot: { recipes: true } },
    'config/config.yml': 'kernel: { trusted_proxies: [127.0.0.1], log_level: silent }',
  });
  for (const name of names) app.link(`node_modules/${name}`, join(repoRoot, 'node_modules', name));
  return app;
}

const routesOf = (names) =>
  Object.entries(Object.assign({ '/hello': () => 'Hello' }, ...names.map((name) => EFFECTS[name].routes))).map(
    ([path, route]) => [path, ...[route].flat()],
  );

/** Each boots an app with these routes, and gives its URL and its warnings. */
const HOSTS = {
  async 'the kernel'(project, environment, routes) {
    const configureRoutes = (all) => {
      for (const [path, controller, fastify] of routes) {
        const methods = fastify?.websocket ? ['GET'] : ['GET', 'POST'];
        all.add(`route ${path}`, path, controller, { methods, ...(fastify && { fastify }) });
      }
    };
    const { url, kernel } = await serve({ project, environment, configureRoutes });
    return { url, warnings: kernel.warnings };
  },

  async 'plain Fastify'(project, environment, routes) {
    const autoloader = autoload(project, environment);
    const config = await autoloader.getConfig();
    const app = Fastify({ trustProxy: true });
    later(() => app.close());
    for (const bundle of await autoloader.getBundles())
      await app.register(bundle, config[autoloader.describe(bundle).configKey]);
    for (const [url, handler, { preHandler, ...options } = {}] of routes) {
      const method = options.websocket ? 'GET' : ['GET', 'POST'];
      app.route({ url, method, handler, ...options, preHandler: app[preHandler?.replace('fastify::', '')] });
    }
    return { url: await app.listen({ port: 0, host: '127.0.0.1' }), warnings: autoloader.warnings };
  },
};

async function seeEffects(host, environment, names, installed = withNeeds(names)) {
  const app = makeApp(installed);
  const { url, warnings } = await HOSTS[host](app, environment, routesOf(names));
  expect(warnings).to.eql([]);
  const headers = { authorization: `Bearer ${process.env.BEARER_AUTH_SECRET}` };
  const ask = (path, options) => send(url, path, { ...options, headers: { ...headers, ...options?.headers } });
  for (const name of names.toSorted((a, b) => Boolean(EFFECTS[a].isLast) - Boolean(EFFECTS[b].isLast))) {
    if (EFFECTS[name].isLast && names.length > 1) await seeOrder(ask, installed);
    await EFFECTS[name].see({ ask, url, headers, app, isProd: environment === 'prod' }).catch((error) => {
      throw Object.assign(error, { message: `${name}: ${error.message}` });
    });
  }
}

/** The plugins that work route by route must come before those that add routes. */
async function seeOrder(ask, installed) {
  if (installed.length < NAMES.length) return;
  const { headers } = await ask('/file.txt', { headers: { 'accept-encoding': 'gzip' } });
  expect(headers).to.include({ 'content-encoding': 'gzip', 'x-ratelimit-limit': '1000' });
}

describe('the built-in recipes', function () {
  this.timeout(60_000);
  const env = { ...process.env };
  let postgres, redis;
  before(async () => {
    [postgres, redis] = await Promise.all([startPostgres(), makeRedis()]);
    await redis.start();
    // The secrets are those that "add" makes up.
    const project = locateProject(makeApp(NAMES).dir, 'dev');
    for (const name of NAMES.filter((each) => /auth|jwt|session/.test(each)))
      await settle(project, { name, bundles: [], faults: [] }, () => {});
    Object.assign(process.env, { DATABASE_URL: postgres.url(), REDIS_URL: redis.url });
  });
  afterEach(() => cleanUp().then(() => metrics.clear()));
  after(async () => {
    for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
    await Promise.all([postgres?.stop(), redis?.stop()]);
  });

  it('each have an effect that is tested here', () => {
    expect(readdirSync(join(repoRoot, 'recipes')).map((key) => key.replace('+', '/'))).to.have.members(NAMES);
  });

  for (const name of NAMES) it(`${name} works by itself`, () => seeEffects('the kernel', 'dev', [name]));

  for (const host of Object.keys(HOSTS)) {
    for (const environment of ['dev', 'prod'])
      it(`work all together in ${environment}, under ${host}`, () => seeEffects(host, environment, NAMES));
  }

  it('work in any set: seeded samples', async () => {
    let seed = 16;
    const isPicked = () => (seed = (seed * 48271) % 2147483647) % 2 === 0;
    for (let round = 0; round < 10; round++) {
      const names = NAMES.filter((name) => !EFFECTS[name].isLast && isPicked());
      await seeEffects('the kernel', round % 2 === 0 ? 'prod' : 'dev', names);
      await cleanUp();
      metrics.clear();
    }
  });

  it('open up in prod as their comments say', async () => {
    const app = makeApp(withNeeds(['@fastify/swagger-ui', 'fastify-metrics', '@fastify/bearer-auth', '@fastify/cors']));
    const [, endpoint] = /# (endpoint: .*)/.exec(readPage('recipes/fastify-metrics/Resources/config/config.yml'));
    const [, entry] = /# ("SwaggerUi.*)/.exec(readPage('recipes/@fastify+swagger-ui/Resources/config/config.yml'));
    app.write({
      'autoload.json': `{ "bundles": { ${entry} } }`,
      'src/guards.js': `export async function onlyMonitoring(request, reply) { if (!request.headers.ops) return reply.code(403).send(); }`,
      'config/config.yml': `fastify_metrics: { ${endpoint} }\nbearer_auth: { addHook: false }\ncors: { origin: [https://example.com] }`,
    });
    const routes = [['/private', () => '', { onRequest: 'fastify::verifyBearerAuth' }]];
    const { url } = await HOSTS['the kernel'](app, 'prod', routes);
    const answers = await Promise.all(['/documentation', '/metrics', '/private'].map((path) => send(url, path)));
    expect(answers.map(({ status }) => status)).to.eql([200, 403, 401]);
    const { status, headers } = await send(url, '/metrics', { headers: { ops: '1', origin: 'https://example.com' } });
    expect([status, headers['access-control-allow-origin']]).to.eql([200, 'https://example.com']);
  });

  it('have no default for a secret or an address', async () => {
    const wanted = [...SECRETS, 'DATABASE_URL', 'REDIS_URL'];
    const values = Object.fromEntries(wanted.map((name) => [name, process.env[name]]));
    later(() => Object.assign(process.env, values));
    for (const name of wanted) delete process.env[name];
    await expectError(autoload(makeApp(NAMES), 'prod').getConfig(), 'ENV_NOT_FOUND', ...wanted);
  });
});
