import { expect } from 'chai';
import { cleanUp, send, start } from '../../kernel/support.js';
import { declaring } from '../../helpers/autoload.js';
import { makeProject } from '../../helpers/project.js';
import { bundleApp, mustRun } from './support.js';

const PLAIN_APP = `import { BundlesAutoloader } from 'bundleboot';
  import build from './bundleboot.prod.mjs';
  const autoloader = new BundlesAutoloader(import.meta.dirname, process.argv[2], [], { build });
  const names = (await autoloader.getBundles()).map((bundle) => autoloader.describe(bundle).name);
  await autoloader.postBoot('container');
  console.log(JSON.stringify([names, await autoloader.getConfig(), (await autoloader.getRoutes()).map(({ path }) => path)]));`;

function plainProject(folder) {
  const text = 'it\'s "quoted" `${x}` \\ \u2028 </script>';
  const project = makeProject(
    {
      'app.js': PLAIN_APP,
      '.env': 'BLOG_KEY=secret-at-build-time',
      'config/config.yml': JSON.stringify({ text }),
      'config/routing.yml': 'all: { resource: ., type: bootstrap }\npages: { resource: about, type: pages }',
      'pages.js': 'export default (resource) => ({ [resource]: { path: resource } });',
    },
    folder,
  )
    .install('blog', {
      manifest: {
        bundles: { BlogBundle: '', './debug.js#DebugBundle': { environments: 'dev' } },
        actionManager: './actions.js',
      },
      files: {
        'debug.js': 'throw new Error("a dev bundle is in the build");',
        'actions.js': `export default class {
          packageInstalledPreBoot() { console.log('pre'); }
          packageInstalledPostBoot(container) { console.log(container); }
          packageUninstalledPreBoot() { console.log('gone'); }
        }`,
        'Resources/config/config.yml': 'blog: { key: "%env(BLOG_KEY)%", dir: "%kernel.project_dir%", __proto__: 1 }',
        'Resources/config/routing.yml': 'blog: { path: /blog }',
      },
    })
    .install(
      'old',
      declaring('./index.js', {
        json: { type: 'commonjs' },
        files: { 'index.js': 'exports.__esModule = true; exports.default = class {};' },
      }),
    )
    .editPackageJson((json) => (json.bundleboot = { routeLoaders: { pages: './pages.js' } }))
    .linkBundleboot();
  const result = (dir) =>
    `[["BlogBundle","OldBundle"],{"blog":{"key":"later","dir":${JSON.stringify(dir)},"__proto__":1},"text":${JSON.stringify(text)}},["/blog","/about"]]\n`;
  return { project, result };
}

const env = { BLOG_KEY: 'later' };

describe('bundleboot build', () => {
  afterEach(cleanUp);

  it('writes the same module in any folder, with no secret and no absolute path, and runs no action', async () => {
    const texts = [];
    for (const { project } of [plainProject('one'), plainProject('two #%')]) {
      expect(await mustRun(project.cli(['build', '--env', 'prod']))).to.match(
        /^Wrote bundleboot\.prod\.mjs: 2 bundles/,
      );
      texts.push(project.read('bundleboot.prod.mjs'));
      expect(texts.at(-1)).not.to.include('secret-at').and.not.include(project.dir);
    }
    expect(texts[0]).to.equal(texts[1]).and.include('import * as m0 from "./node_modules/blog/index.js"');
  });

  it('gives an app that scans nothing, and that uninstalls from the kept copy once it is built again', async () => {
    const { project, result } = plainProject();
    await mustRun(project.cli(['build', '--env', 'prod']));
    project.install('late', declaring('LateBundle')).write({ 'config/config.yml': 'broken: [' });
    expect(await mustRun(project.node(['app.js'], { env }))).to.equal(`pre\ncontainer\n${result(project.dir)}`);
    expect((await project.node(['app.js', 'dev'], { env })).stderr).to.include(
      'runs in dev, but its build is for prod',
    );
    expect((await project.node(['app.js'], { env: { APP_ENV: 'test' } })).stderr).to.include('runs in test');

    await mustRun(project.uninstall('blog').remove('config/config.yml').cli(['build', '--env', 'prod']));
    expect(await mustRun(project.node(['app.js']))).to.match(/^gone\n\[\["LateBundle","OldBundle"\]/);
  });

  it('bundles and minifies to one file, whose actions run once', async () => {
    const { project, result } = plainProject();
    await mustRun(project.cli(['build', '--env', 'prod']));
    const deployed = await bundleApp(project, { minify: true, banner: {} });
    expect(await mustRun(deployed.node(['app.mjs'], { env }))).to.equal(`pre\ncontainer\n${result(deployed.dir)}`);
    expect(await mustRun(deployed.node(['app.mjs'], { env }))).to.equal(result(deployed.dir));
  });

  it('is asked for by an app that was bundled without one', async () => {
    const app = "import { BundlesAutoloader } from 'bundleboot'; await new BundlesAutoloader('.').getBundles();";
    const deployed = (await bundleApp(makeProject({ 'app.js': app }).linkBundleboot())).write({ 'package.json': {} });
    expect((await deployed.node(['app.mjs'])).stderr).to.include('Run "bundleboot build"');
    expect(deployed.read('app.mjs')).not.to.include('node_modules/yaml').and.not.include('node_modules/fast-glob');
  });

  it('refuses to hold a ledger URL, to overwrite a file of the user, and to leave out a controller', async () => {
    const { project } = plainProject();
    const failure = async (...args) => (await project.cli(['build', ...args])).stderr;
    expect(await failure('--out', 'app.js')).to.include('ALREADY_EXISTS');
    expect(project.read('app.js')).to.equal(PLAIN_APP);
    project.write({ 'config/routing.yml': 'a: { path: /, controller: ./nope.js#a }' });
    expect(await failure())
      .to.include('config/routing.yml:1')
      .and.include('nope.js');
    project.editPackageJson((json) => (json.bundleboot.ledger = 'postgres://u:hunter2@127.0.0.1/d'));
    expect(await failure())
      .to.include('INVALID_BUILD')
      .and.not.include('hunter2');
  });

  const kernelProject = (members) =>
    makeProject({
      'app.js': `import { Kernel } from 'bundleboot/kernel';
        import build from './bundleboot.prod.mjs';
        class AppKernel extends Kernel { ${members} }
        new AppKernel({ build }).run();`,
      'config/config.yml': 'services:\n  app: { resource: ./services/*.js }\n  word: { factory: ./word.js#makeWord }',
      'config/extra.yml': 'parameters: { who: extra }',
      'config/routing.yml': 'pages: { resource: ../pages/*.js }',
      'word.js': 'export const makeWord = () => ({ text: "hello" });',
      'services/greeter.js':
        'export class Greeter { static inject = ["word"]; constructor(word) { this.word = word; } }',
      'pages/home.js': `export class Home {
        static inject = ['Greeter'];
        static tags = [{ name: 'kernel.route', path: '/', method: 'show' }];
        constructor(greeter) { this.greeter = greeter; }
        show() { return this.greeter.word.text; }
      }`,
      'code.js':
        'export class Code { static inject = ["%who%"]; constructor(who) { this.who = who; } show() { return this.who; } }',
    }).linkBundleboot();

  const fetchFrom = async (project, ...paths) => {
    const url = await start(project, [], { APP_ENV: '' }).until(/http:\S+/);
    return Promise.all(paths.map(async (path) => (await send(url, path)).text));
  };

  it('includes the services, globs and controllers that YAML names', async () => {
    const project = kernelProject('');
    await mustRun(project.cli(['build', '--env', 'prod']));
    expect(await fetchFrom(await bundleApp(project), '/')).to.eql(['hello']);
  });

  for (const [kind, more] of Object.entries({
    'an autoloader': '',
    'bundles by hand': 'registerBundles() { return []; }',
  })) {
    it(`with --entry includes what code names too, for a kernel with ${kind}`, async () => {
      const project = kernelProject(`${more}
        configureContainer(container, loader) { loader.load('config/extra.yml'); }
        configureRoutes(routes) { routes.add('code', '/code', './code.js#Code::show'); }`);
      await mustRun(project.cli(['build', '--env', 'prod']));
      expect((await project.node(['app.js', 'debug:router'])).stderr).to.include('--entry');
      const built = await project.cli(['build', '--env', 'prod', '--entry', 'app.js']);
      expect(built).to.include({ status: 0, stderr: '' });
      expect(built.stdout).not.to.include('Listening');
      expect(await fetchFrom(await bundleApp(project), '/', '/code')).to.eql(['hello', 'extra']);
    });
  }

  it('takes --entry from the setting, and says so if that names no file', async () => {
    const project = kernelProject(`configureRoutes(routes) { routes.add('code', '/code', './code.js#Code::show'); }
      configureContainer(container, loader) { loader.load('config/extra.yml'); }`);
    const set = (entry) =>
      project.write({ 'package.json': { ...project.json('package.json'), bundleboot: { entry } } });
    set('server.js');
    expect((await project.cli(['build'])).stderr).to.include('"entry" setting names server.js, which is no file');
    set('app.js');
    await mustRun(project.cli(['build', '--env', 'prod']));
    expect(project.read('bundleboot.prod.mjs')).to.include('from "./code.js"');
  });

  it('with --entry says so if the file makes no kernel', async () => {
    const { status, stderr } = await makeProject({ 'app.js': '' }).cli(['build', '--entry', 'app.js']);
    expect(status).to.equal(1);
    expect(stderr).to.include('app.js: It made no kernel');
  });
});
