import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { AsEventListener, Kernel, Route } from '../../../src/kernel/index.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel, serve } from '../support.js';

const table = (kernel) => kernel.router.routes.map(({ name, path }) => `${name} ${path}`);

function install(project, name, { priority = 0, routing, members = '', files = {} }) {
  const bundle = `${name[0].toUpperCase()}${name.slice(1)}Bundle`;
  const yaml = routing === undefined ? {} : { 'Resources/config/routing.yml': routing };
  const all = {
    'index.js': `export class ${bundle} { ${members} }\nexport const page = () => '${name}';`,
    ...yaml,
    ...files,
  };
  return project.install(name, { manifest: { bundles: { [bundle]: '' }, routing: { priority } }, files: all });
}

const tagged = (name, path) => `export class ${name} {
  static tags = [{ name: 'kernel.route', path: '${path}' }, { name: 'kernel.route', method: 'show', path: '/{id}' }];
  show({ params }) { return '${path} ' + params.id; }
}`;

describe('collecting routes', () => {
  afterEach(cleanUp);

  it("puts the app's code first, and bundles' code among the YAML by priority, under the bootstrap prefix", async () => {
    const project = makeProject({ 'config/routing.yml': 'bundles: { resource: ., type: bootstrap, prefix: /x }' });
    install(project, 'archive', {
      priority: 99999,
      members: `configureRoutes(r) { r.add('all', '/{p<.*>}', './index.js#page'); }`,
    });
    install(project, 'blog', { routing: 'blog: { path: /blog }\nhome: { path: /home }' });
    install(project, 'cms', { priority: 500, routing: 'cms: { path: "/{slug}" }' });
    install(project, 'hook', { members: `configureRoutes(r) { r.add('hook', '/hook', () => 'hook'); }` });
    const { kernel, text } = await serve({
      project,
      configureRoutes: (routes) => routes.add('home', '/', () => 'mine'),
    });
    expect(table(kernel)).to.eql(['home /', 'blog /x/blog', 'hook /x/hook', 'cms /x/{slug}', 'all /x/{p}']);
    expect([await text('/'), await text('/x/hook'), await text('/x/a/b')]).to.eql(['mine', 'hook', 'archive']);
    expect(kernel.router.get('home').options).to.eql({});
  });

  it('imports files, bundle paths and globs of plain JavaScript controllers', async () => {
    const project = makeProject({
      'config/routing.yml': 'api: { resource: ../src/api/, type: attribute, prefix: /api }',
      'config/extra.yml': 'extra: { path: /extra }',
      'src/api/users.js': tagged('UserController', '/users'),
      'src/web/users.js': tagged('UserController', '/people'),
      'src/web/draft.js': tagged('DraftController', '/drafts'),
    });
    install(project, 'blog', {
      files: { 'admin.yml': 'admin: { path: /, controller: ./index.js#page }', 'c/a.js': tagged('A', '/a') },
    });
    const { kernel, text } = await serve({
      project,
      configureRoutes(routes) {
        routes.import(pathToFileURL(project.path('config/extra.yml')), '/more');
        routes.import('@BlogBundle/admin.yml', { prefix: '/admin', name_prefix: 'blog_' });
        routes.import('@BlogBundle/c/*.js');
        routes.import('./src/web/*.js', { exclude: './src/web/draft.js' });
      },
    });
    expect(table(kernel)).to.eql([
      'extra /more/extra',
      'blog_admin /admin/',
      'a_show /a/{id}',
      'user_controller2_show /people/{id}',
      'user_controller_show /api/users/{id}',
    ]);
    expect([await text('/admin/'), await text('/api/users/1'), await text('/people/2')]).to.eql([
      'blog',
      '/users 1',
      '/people 2',
    ]);
  });

  it('reads decorators on controllers and on the kernel', async () => {
    @Route('/posts', { name: 'post_', requirements: { id: '\\d+' } })
    class PostController {
      static inject = ['router'];
      constructor(router) {
        this.router = router;
      }
      @Route('/{id}', { name: 'show', methods: 'GET' })
      show() {
        return this.router.generate('post_latest', { _locale: 'nl' });
      }
      @Route({ en: '/latest', nl: '/nieuw' }, { name: 'latest', priority: 1 })
      latest({ params }) {
        return params._locale;
      }
    }
    @Route('/app')
    class Base extends Kernel {
      @Route('/env')
      env({ attributes }) {
        return this.getEnvironment() + attributes.mark;
      }
      @AsEventListener('kernel.request')
      mark({ request }) {
        request.attributes.mark = '!';
      }
    }
    const { kernel, text, ask } = await serve({ Base, configureRoutes: (routes) => routes.import(PostController) });
    expect(table(kernel).slice(1)).to.eql([
      'post_latest.en /posts/latest',
      'post_latest.nl /posts/nieuw',
      'post_show /posts/{id}',
    ]);
    expect([await text('/app/env'), await text('/posts/1'), await text('/posts/nieuw')]).to.eql([
      'test!',
      '/posts/nieuw',
      'nl',
    ]);
    expect((await ask('/posts/x')).status).to.equal(404);
  });

  it('fails on an import of controllers that is not there', async () => {
    const project = makeProject({ 'config/routing.yml': 'web: { resource: ./gone.js }' });
    await expectError(makeKernel({ project }).boot(), 'IMPORT_NOT_FOUND', 'config/routing.yml:1', './gone.js');
  });
});

describe('controllers', () => {
  afterEach(cleanUp);

  const code = `
    export const fn = () => 'fn';
    export default () => 'default';
    export class BlogBundle {}
    export class PostController {
      static inject = ['%title%'];
      static made = 0;
      constructor(title) { this.title = title; PostController.made++; }
      showAction() { return this.title; }
      field = () => 'field';
      static count() { return String(PostController.made); }
    }
    export class Feed { constructor(text) { this.text = text; } handle() { return this.text; } }`;

  function app(controllers) {
    const routing = controllers.map((each, n) => `r${n}: { path: /${n}, controller: "${each}" }`).join('\n');
    const config =
      'parameters: { title: Hello }\nservices:\n  blog.feed: { class: ./index.js#Feed, arguments: [feed] }';
    const files = { 'index.js': code, 'Resources/config/routing.yml': routing, 'Resources/config/config.yml': config };
    return makeProject().install('blog', { manifest: { bundles: { BlogBundle: '' } }, files });
  }

  it('may be written in every form', async () => {
    const expected = {
      './index.js#fn': 'fn',
      './index.js': 'default',
      './index.js#PostController::showAction': 'Hello',
      './index.js#PostController::field': 'field',
      'BlogBundle:Post:show': 'Hello',
      './index.js#PostController::count': '1',
      'blog.feed::handle': 'feed',
      'blog.feed': 'feed',
      './index.js#Feed': 'feed',
    };
    const { text } = await serve({ project: app(Object.keys(expected)) });
    for (const [n, [controller, answer]] of Object.entries(expected).entries())
      expect(await text(`/${n}`), controller).to.equal(answer);
  });

  it('fail the boot if they cannot be resolved', async () => {
    const problems = {
      './gone.js#fn': 'gone.js',
      './index.js#fun': 'Did you mean "fn"?',
      './index.js#PostController::showActon': 'Did you mean "showAction"?',
      './index.js#PostController::constructor': 'has no method',
      'blog.fed::handle': 'Did you mean "blog.feed"?',
      'BlugBundle:Post:show': 'Did you mean "BlogBundle"?',
    };
    for (const [controller, problem] of Object.entries(problems)) {
      const kernel = makeKernel({ project: app([controller]) });
      await expectError(
        kernel.boot(),
        'INVALID_CONTROLLER',
        'blog: config/bundles/routing/test/blog.yml:1',
        '"r0"',
        problem,
      );
    }
    class Needy {
      static inject = ['mailer'];
      handle() {}
    }
    const kernel = makeKernel({ configureRoutes: (routes) => routes.add('needy', '/', Needy) });
    await expectError(kernel.boot(), 'INVALID_CONTROLLER', 'Needy → mailer');
  });
});
