import { expect } from 'chai';
import { BundlesAutoloader } from '../../../src/index.js';
import { expectError, makeProject } from '../../helpers/project.js';

const GUARDED = `
post:
  path: /posts/{id<\\d+>}
  methods: GET
  controller: blog::show
  fastify:
    onRequest: guard::check
    schema: { headers: { required: [x-key] } }
    config: { rateLimit: { max: 5, timeWindow: 1000 }, roles: [admin] }
last: { path: '/{rest}' }
`;

async function routesOf(routing, files = {}) {
  const project = makeProject({ 'config/routing.yml': routing, ...files });
  const warnings = [];
  const routes = await new BundlesAutoloader(project.dir, 'test', [], {
    onWarning: (each) => warnings.push(each),
  }).getRoutes();
  return Object.assign(routes, { warnings });
}

const amended = (changes) => routesOf(`blog: { resource: blog.yml }\n${changes}`, { 'config/blog.yml': GUARDED });

describe('amending a route', () => {
  it('changes only the keys given, and keeps its place and its guard', async () => {
    const [post, last] = await amended('post: { controller: theme::show, defaults: { skin: dark } }');
    expect(post).to.deep.include({ path: '/posts/{id}', methods: ['GET'], requirements: { id: '\\d+' } });
    expect(post.defaults).to.eql({ _controller: 'theme::show', skin: 'dark' });
    expect([post.fastify.onRequest, last.name]).to.eql([['guard::check'], 'last']);
  });

  it('adds hooks and merges maps, unless told to replace', async () => {
    const [post] = await amended(`post:
  fastify:
    onRequest: [log::note]
    schema: { headers: { required: [x-other] } }
    config: { rateLimit: { max: '%%' }, roles: [editor] }`);
    expect(post.fastify).to.eql({
      onRequest: ['guard::check', 'log::note'],
      schema: { headers: { required: ['x-key', 'x-other'] } },
      config: { rateLimit: { max: '%', timeWindow: 1000 }, roles: ['editor'] },
    });
    for (const [written, hooks] of [
      ['[]', ['guard::check']],
      ['~', ['guard::check']],
      ['!replace []', []],
      ['!replace a::b', ['a::b']],
    ]) {
      expect((await amended(`post: { fastify: { onRequest: ${written} } }`))[0].fastify.onRequest).to.eql(hooks);
    }
    expect((await amended('post: { fastify: !replace { bodyLimit: 9 } }'))[0].fastify).to.eql({ bodyLimit: 9 });
  });

  it('reaches all locales, an alias, and a route outside its own file', async () => {
    const routing =
      'about: { path: { en: /about, nl: /over } }\nold: { alias: about }\nmore: { resource: more.yml, prefix: /more }';
    const routes = await routesOf(routing, {
      'config/more.yml': 'old: { methods: GET }\nabout.nl: { schemes: https }',
    });
    expect(routes.map(({ path, methods, schemes }) => `${methods} ${schemes} ${path}`)).to.eql([
      'GET  /about',
      'GET https /over',
    ]);
  });

  it('warns of a new definition that drops hooks, unless it says so', async () => {
    const replaced = await amended('post: { path: /p }');
    expect(replaced.map(({ name, fastify }) => [name, fastify])).to.eql([
      ['last', undefined],
      ['post', undefined],
    ]);
    expect(replaced.warnings.join())
      .to.include('"post" replaces that of config/blog.yml')
      .and.include('drops its hooks');
    expect((await amended('post: { path: /p, fastify: {} }')).warnings).to.eql([]);
  });

  it("refuses a name that no earlier route has, and options that are the route's to decide", async () => {
    await expectError(amended('psot: { methods: GET }'), 'INVALID_ROUTE', 'Did you mean "post"?');
    await expectError(amended('post: { fastify: { handler: a::b } }'), 'INVALID_ROUTE', '"controller"');
    await expectError(amended('post: { defaults: { a: !import ./a.js } }'), 'INVALID_YAML', 'is not known here');
  });
});
