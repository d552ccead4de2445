import { expect } from 'chai';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel, post, serve, serveRoutes } from '../support.js';

const plugin = (project, name, code) =>
  project.install(name, {
    manifest: { bundles: { './index.js': '' } },
    files: { 'index.js': `export default ${code}` },
  });

describe('Fastify plugins as bundles', () => {
  afterEach(cleanUp);

  it("covers the kernel's routes with cors, helmet and rate-limit, loaded by manifest", async () => {
    const names = ['@fastify/cors', '@fastify/helmet', '@fastify/rate-limit'];
    const project = makeProject({
      'autoload.json': { bundles: Object.fromEntries(names.map((name) => [name, ''])) },
      'config/config.yml': 'cors: { origin: "https://ui.test", methods: [PUT] }\nrate_limit: { max: 2 }',
    }).linkBundleboot(...names);
    project.editPackageJson((json) => (json.dependencies = Object.fromEntries(names.map((name) => [name, '*']))));
    const { ask, kernel } = await serveRoutes({ '/posts/{id}': ({ params }) => Response.json(params) }, { project });
    const origin = { origin: 'https://ui.test' };
    const answer = await ask('/posts/1', { headers: origin });
    expect(answer.json()).to.eql({ id: '1' });
    expect(answer.headers).to.include({
      'access-control-allow-origin': 'https://ui.test',
      'x-content-type-options': 'nosniff',
      'x-ratelimit-remaining': '1',
    });
    const preflight = await ask('/posts/1', {
      method: 'OPTIONS',
      headers: { ...origin, 'access-control-request-method': 'PUT' },
    });
    expect(preflight).to.nested.include({ status: 204, 'headers.access-control-allow-methods': 'PUT' });
    expect((await ask('/posts/2', { method: 'PUT' })).status).to.equal(200);
    const limited = await ask('/posts/3');
    expect([limited.status, 'retry-after' in limited.headers]).to.eql([429, true]);
    expect(kernel.warnings).to.eql([]);
  });

  it('serves their routes, and lets the hooks of a bare function see params and errors', async () => {
    const code = `async (app, { word }) => {
      app.addHook('onRequest', async (request, reply) => void reply.header('x-seen', word + request.params.id));
      app.addHook('onError', async (request, reply, error) => void reply.header('x-error', error.message));
      app.post('/own/:id', async ({ params, body }) => [params.id, body]);
    }`;
    const project = plugin(makeProject({ 'config/config.yml': 'tracer: { word: id= }' }), 'tracer', code);
    const { ask, text } = await serveRoutes({ '/{id}': () => Promise.reject(new Error('boom')) }, { project });
    expect((await ask('/7')).headers).to.include({ 'x-seen': 'id=7', 'x-error': 'boom' });
    expect(await text('/own/8', post('application/json', '1'))).to.equal('["8",1]');
  });

  it("checks and serializes by their routes' schemas", async () => {
    const code = `async (app) => {
      const headers = { type: 'object', required: ['X-Key'], properties: { 'X-Key': { type: 'integer' } } };
      const response = { 200: { type: 'object', properties: { key: { type: 'integer' } } } };
      app.get('/own', { schema: { headers, response } }, async ({ headers }) => ({ key: headers['x-key'], secret: 1 }));
    }`;
    const { ask, text } = await serve({ project: plugin(makeProject(), 'typed', code) });
    expect([await text('/own', { headers: { 'x-key': '7' } }), (await ask('/own')).status]).to.eql(['{"key":7}', 400]);
  });

  it('keeps a plugin that has a prefix to itself', async () => {
    const code = `(app, options, done) => {
      app.addHook('onRequest', async (request, reply) => reply.code(401).send());
      app.get('/users', async () => []);
      done();
    }`;
    const project = plugin(makeProject({ 'config/config.yml': 'admin: { prefix: /admin }' }), 'admin', code);
    const { ask } = await serveRoutes({ '/': () => 'open' }, { project });
    expect([(await ask('/admin/users')).status, (await ask('/')).status]).to.eql([401, 200]);
  });

  it("takes over what a plugin's wildcard hands on, and lets plugins bring parsers", async () => {
    const code = `async (app) => {
      app.get('/*', (request, reply) => (request.url === '/logo.png' ? reply.send('file') : reply.callNotFound()));
      for (const type of ['application/x-www-form-urlencoded', '*']) {
        app.addContentTypeParser(type, { parseAs: 'string' }, async (request, text) => type + text);
      }
    }`;
    const project = plugin(makeProject(), 'files', code);
    const { ask, text } = await serveRoutes({ '/page/{id}': ({ params, body }) => body ?? params.id }, { project });
    expect([await text('/logo.png'), await text('/page/1'), (await ask('/none')).status]).to.eql(['file', '1', 404]);
    expect(await text('/page/1', post('application/x-www-form-urlencoded', '!'))).to.equal(
      'application/x-www-form-urlencoded!',
    );
    expect(await text('/page/1', post('image/png', '!'))).to.equal('*!');
  });

  it('passes options from code, and shares decorators through the fastify service', async () => {
    const project = plugin(makeProject(), 'clock', `async (app, { now }) => void app.decorate('now', now)`);
    const { kernel } = await serve({
      project,
      configureContainer: (_, loader) => loader.configure('clock', { now: () => 42 }),
    });
    expect(kernel.container.get('fastify').now()).to.equal(42);
  });

  it('names a plugin that fails', async () => {
    const project = plugin(makeProject(), 'broken', `async () => { throw new Error('no database'); }`);
    const kernel = makeKernel({ project });
    await expectError(kernel.boot(), 'BOOT_FAILED', 'broken: The Fastify plugin BrokenBundle failed: no database');
    expect(kernel.warnings).to.eql([]);
  });
});
