import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { expectError, makeProject } from '../../helpers/project.js';

const APP = `import { Readable } from 'node:stream';
export { Kernel } from 'bundleboot/kernel';
class Post { id = 7n; tags = new Set(['a']); }
export class PostNormalizer {
  static inject = ['serializer.normalizer.object', 'router'];
  constructor(objects, router) { Object.assign(this, { objects, router }); }
  getSupportedTypes() { return new Map([[Post, true]]); }
  normalize(post, format, context) {
    return { ...this.objects.normalize(post, format, context), href: this.router.generate('show', { what: 'post' }) };
  }
}
export class Loser {
  static inject = ['serializer'];
  static tags = ['serializer.normalizer'];
  supportsNormalization(value) { return value instanceof Post; }
  normalize() { return 'lost'; }
}
export class Keys {
  static tags = [{ name: 'serializer.encoder', format: 'keys' }];
  contentType = 'text/x-keys';
  encode(data) { return Object.keys(data).join(); }
}
class Draft { title = ''; }
export class Drafts {
  static inject = ['serializer'];
  constructor(serializer) { this.serializer = serializer; }
  handle(request) { return this.serializer.readBody(request, Draft); }
}
export async function show({ params }, reply) {
  reply.code(201);
  const loop = [];
  loop.push(loop);
  const results = { post: new Post(), date: new Date(0), text: 'plain', bytes: Buffer.from('raw'), loop };
  return results[params.what] ?? Readable.from(['stre', 'am']);
}`;

async function makeKernel(services) {
  const project = makeProject({
    'autoload.json': { bundles: { 'bundleboot/serializer#SerializerBundle': '' } },
    'app.js': APP,
    'config/config.yml': `services:\n${services}`,
    'config/routing.yml': `draft: { path: /drafts, controller: ./app.js#Drafts::handle }\nshow: { path: '/{what}.{_format}', controller: ./app.js#show, defaults: { _format: json } }`,
  });
  project.linkBundleboot('fastify').editPackageJson((json) => (json.dependencies = { bundleboot: '*' }));
  const { Kernel } = await import(pathToFileURL(project.path('app.js')).href);
  return new Kernel({ dir: project.dir, environment: 'test' });
}

describe('the serializer bundle', () => {
  let kernel, address;
  const get = async (path) => {
    const response = await fetch(address + path);
    return [response.status, response.headers.get('content-type')?.split(';')[0], await response.text()];
  };
  before(async () => {
    kernel = await makeKernel(`
  loser: { class: ./app.js#Loser }
  posts: { class: ./app.js#PostNormalizer, tags: [{ name: serializer.normalizer, priority: 1 }] }
  keys: { class: ./app.js#Keys }`);
    address = await kernel.listen({ port: 0, host: '127.0.0.1' });
    kernel.container.get('logger').level = 'silent';
  });
  after(() => kernel?.shutdown());

  it('reads a body by its content type, and blames the client for a bad one', async () => {
    const send = async (type, body) => {
      const response = await fetch(`${address}/drafts`, { method: 'POST', headers: { 'content-type': type }, body });
      return response.ok ? response.text() : response.status;
    };
    expect(await send('application/json', '{"title":"a","admin":true}')).to.equal('{"title":"a"}');
    expect(await send('Application/YAML; charset=utf-8', 'title: b')).to.equal('{"title":"b"}');
    for (const body of ['{"title":1}', '"text"', '']) expect(await send('application/json', body)).to.equal(400);
    expect(await send('application/yaml', '[')).to.equal(400);
    expect(await send('text/plain', 'title')).to.equal(415);
  });

  it("sends a controller's object through the first normalizer, keeping the status", async () => {
    expect(await get('/post')).to.deep.equal([201, 'application/json', '{"id":"7","tags":["a"],"href":"/post"}']);
    expect(await get('/date')).to.deep.equal([201, 'application/json', '"1970-01-01T00:00:00.000Z"']);
  });

  it("answers in the route's format, an app's own included", async () => {
    expect(await get('/post.yaml')).to.deep.equal([201, 'application/yaml', 'id: "7"\ntags:\n  - a\nhref: /post\n']);
    expect(await get('/post.keys')).to.deep.equal([201, 'text/x-keys', 'id,tags,href']);
    expect(await get('/post.unknown')).to.deep.equal(await get('/post'));
  });

  it('leaves text, bytes and streams alone', async () => {
    const bodies = await Promise.all(['/text', '/bytes', '/stream'].map(async (path) => (await get(path))[2]));
    expect(bodies).to.deep.equal(['plain', 'raw', 'stream']);
  });

  it('answers a circular result with 500, and goes on', async () => {
    const [status, , body] = await get('/loop');
    expect(status).to.equal(500);
    expect(body).to.include('circular reference');
    expect((await get('/post'))[0]).to.equal(201);
  });

  it('fails at boot on a tagged service that is no normalizer or encoder', async () => {
    for (const [tag, part] of [
      ['serializer.normalizer', 'no normalize() or denormalize()'],
      ['serializer.encoder', 'names no format'],
    ]) {
      const broken = await makeKernel(`  wrong: { class: ./app.js#Keys, tags: [${tag}] }`);
      await expectError(broken.boot(), 'INVALID_SERVICE', 'config/config.yml:2', part);
    }
  });
});
