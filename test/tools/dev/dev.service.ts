import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from 'chai';
import { makeProject, repoRoot } from '../../helpers/project.js';
import { startRegistry } from '../../helpers/registry.js';
import { cleanUp, later } from '../../kernel/support.js';

/** Prints what it booted, writes data as apps do, and stays. */
const APP = `
  import { mkdirSync, writeFileSync } from 'node:fs';
  import { BundlesAutoloader } from 'bundleboot';
  import { word } from './src/word.js';
  const autoloader = new BundlesAutoloader(import.meta.dirname);
  const bundles = (await autoloader.getBundles()).map((bundle) => bundle.constructor.name);
  mkdirSync('var', { recursive: true });
  for (const file of ['data.json', 'app.log', 'var/state.yml']) writeFileSync(file, String(Math.random()));
  console.log('Booted', word, bundles.join(), JSON.stringify(await autoloader.getConfig()), 'as', process.pid);
  setInterval(() => {}, 1000);`;

const BLOG = { manifest: { bundles: { BlogBundle: {} } }, files: { 'Resources/config/config.yml': 'blog: shipped\n' } };
const word = (text) => ({ 'src/word.js': `export const word = '${text}';` });

function makeApp(files = {}) {
  const json = { name: 'app', type: 'module', bundleboot: { entry: 'app.js' } };
  return makeProject({ 'package.json': json, 'app.js': APP, ...word('one'), ...files }).linkBundleboot('fastify');
}

/** `next(pattern)` waits for more output, and gives all that came since the last call up to the match. */
function startDev(app, args = [], env = {}) {
  const options = { cwd: app.dir, env: { ...process.env, APP_ENV: '', HOST: '127.0.0.1', PORT: '0', ...env } };
  const child = spawn(process.execPath, [join(repoRoot, 'dist/cli.js'), 'dev', ...args], options);
  const closed = once(child, 'close');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  later(() => (child.kill(), closed));
  const next = async (pattern = /Booted.*\n/) => {
    for (const end = Date.now() + 30_000; !pattern.test(output); await setTimeout(10)) {
      if (Date.now() > end) throw new Error(`No ${pattern} in:\n${output}`);
    }
    const { index, 0: match } = pattern.exec(output);
    const text = output.slice(0, index + match.length);
    output = output.slice(text.length);
    return text;
  };
  const expectQuiet = async () => {
    await setTimeout(900);
    expect(output).to.equal('');
  };
  return { child, closed, next, expectQuiet };
}

describe('bundleboot dev', () => {
  afterEach(cleanUp);

  it('restarts once for each change to code, config, a local or linked bundle, or an edited copy', async () => {
    const linked = makeProject().install('news', { at: '.', as: null, manifest: { bundles: { NewsBundle: {} } } });
    const app = makeApp({ 'src/words.json': '"json"' }).install('blog', BLOG).link('node_modules/news', linked.dir);
    const dev = startDev(app);
    expect(await dev.next()).to.include('Booted one BlogBundle,NewsBundle {"blog":"shipped"}');
    await dev.expectQuiet();

    const copy = 'config/bundles/config/dev/blog.yml';
    const importsJson = "import word from './words.json' with { type: 'json' }; export { word };";
    const shop = { at: 'bundles/logs', as: null, manifest: { bundles: { ShopBundle: {} } } };
    for (const [edit, changed, shown] of [
      [() => app.write(word('two')), 'src/word.js', 'Booted two'],
      [() => app.write({ 'config/config.yml': 'own: 1' }), 'config/config.yml', '"own":1'],
      [() => app.write({ [copy]: 'blog: edited' }), 'A copy in config/bundles', '"blog":"edited"'],
      [() => app.write({ [copy]: 'blog: shipped' }), 'A copy in config/bundles', '"blog":"shipped"'],
      [() => linked.write({ 'Resources/config/config.yml': 'news: 1' }), 'Resources/config/config.yml', '"news":1'],
      [() => app.install('shop', shop), 'bundles/logs/', 'ShopBundle'],
      [() => app.write({ 'bundles/logs/Resources/views/page.html': '' }), 'page.html', 'Booted'],
      [() => app.write({ 'autoloader.json': { bundles: { 'blog#BlogBundle': '' } } }), 'autoloader.json', 'Booted'],
      [() => app.write({ 'src/word.js': importsJson }), 'src/word.js', 'Booted json'],
      [() => app.write({ 'src/words.json': '"more"' }), 'src/words.json', 'Booted more'],
      [
        () => renameSync(app.write({ '.saved': 'own: 2' }).path('.saved'), app.path('config/config.yml')),
        'config.yml',
        '"own":2',
      ],
      [() => app.remove('config/config.yml'), 'config/config.yml', '"news":1}'],
    ]) {
      edit();
      const output = await dev.next();
      expect(output).to.include(changed).and.include(shown);
      expect(output.match(/Restarting/g), output).to.have.length(1);
    }
    expect(await app.cli(['sync', '--env', 'prod'])).to.include({ status: 0 });
    await dev.expectQuiet();
  });

  it('restarts after npm has installed or uninstalled a bundle', async () => {
    const registry = (await startRegistry()).publishPackage('blog', BLOG);
    later(() => registry.close());
    const app = makeApp().remove('node_modules');
    app.link('../node_modules/bundleboot', repoRoot);
    const dev = startDev(app);
    await dev.next();
    await registry.npm(app, ['install', 'blog']);
    await dev.next(/Booted one BlogBundle.*\n/);
    await registry.npm(app, ['uninstall', 'blog']);
    await dev.next(/Booted one {2}\{\}.*\n/);
  });

  it('does not boot a package that "add" goes on to take back', async () => {
    const fails = 'await new Promise((done) => setTimeout(done, 2000)); throw new Error("No licence");';
    const registry = (await startRegistry()).publishPackage('blog', {
      manifest: { bundles: { BlogBundle: {} }, actionManager: './actions.js#Actions' },
      files: { 'actions.js': `export class Actions { async packageInstalledPreBoot() { ${fails} } }` },
    });
    later(() => registry.close());
    const app = makeApp().remove('node_modules');
    app.link('../node_modules/bundleboot', repoRoot);
    const dev = startDev(app);
    await dev.next();
    const { status, stderr } = await app.cli(['add', 'blog'], { env: registry.env });
    expect([status, app.has('.bundleboot/changing')], stderr).to.deep.equal([1, false]);
    app.write(word('two'));
    expect(await dev.next(/Booted two.*\n/)).not.to.match(/blog|licence|ended/i);
  });

  it("prints a failed boot's error and waits, and reads .env and routing afresh", async () => {
    const app = makeApp({
      'app.js': "import { Kernel } from 'bundleboot/kernel'; new Kernel().run();",
      'home.js': 'export default () => process.env.WORD;',
      '.env': 'WORD=one',
      'config/routing.yml': 'home: [',
    });
    const dev = startDev(app, ['--env', 'stage']);
    const listening = async () => /Listening on (\S+)/.exec(await dev.next(/Listening on \S+ \(stage\)\n/))[1];
    expect(await dev.next(/exit status 1\. Waiting for a change\.\n/)).to.include('config/routing.yml:1');
    await dev.expectQuiet();
    app.write({ 'config/routing.yml': 'home: { path: /home, controller: ./home.js }' });
    expect(await (await fetch(`${await listening()}/home`)).text()).to.equal('one');

    const json = app.read('package.json');
    app.write({ 'package.json': '{' });
    expect(await dev.next(/Waiting for a change\.\n/)).to.include('package.json');
    app.write({ 'package.json': json });
    await listening();
    app.write({ '.env': 'WORD=two' });
    expect(await (await fetch(`${await listening()}/home`)).text()).to.equal('two');
    expect(await app.cli(['build', '--env', 'prod'])).to.include({ status: 0 });
    await dev.expectQuiet();
  });

  it('lets an action end first, even where the app would exit at a signal', async () => {
    const action = `
      import { existsSync, renameSync } from 'node:fs';
      export class Actions {
        async packageInstalledPreBoot() {
          // As with a ledger in PostgreSQL, only this process knows of the action.
          renameSync('.bundleboot/lock', '.bundleboot/away');
          console.log('Began');
          while (!existsSync('var/go')) await new Promise((resolve) => setTimeout(resolve, 10));
          renameSync('.bundleboot/away', '.bundleboot/lock');
          console.log('Ended');
        }
      }`;
    const app = makeApp({ 'app.js': `process.on('SIGTERM', () => process.exit());${APP}` });
    app.install('blog', {
      manifest: { bundles: { BlogBundle: {} }, actionManager: './actions.js#Actions' },
      files: { 'actions.js': action },
    });
    const dev = startDev(app);
    await dev.next(/Began\n/);
    app.write(word('two'));
    await dev.expectQuiet();
    app.write({ 'var/go': '' });
    expect(await dev.next(/Booted two/))
      .to.match(/^Ended\n/)
      .and.not.include('Began');
  });

  it('ends an app that ignores the signal, at a restart and with itself', async () => {
    const app = makeApp({ 'app.js': `process.on('SIGTERM', () => {});${APP}` });
    const dev = startDev(app);
    const pids = [await dev.next(), await (app.write(word('two')) && dev.next())];
    dev.child.kill('SIGINT');
    expect(await dev.closed).to.eql([0, null]);
    for (const pid of pids) expect(() => process.kill(Number(/as (\d+)/.exec(pid)[1]), 0)).to.throw('ESRCH');
  });

  it('runs a TypeScript entry with the tsx of the app, and says when that is missing', async () => {
    const app = makeApp({ 'app.ts': "enum Word { Booted }\nconsole.log(Word[0], 'ts');" });
    app.editPackageJson((json) => (json.bundleboot.entry = 'app.ts'));
    const dev = startDev(app);
    const failure = await dev.next(/Waiting for a change\.\n/);
    if (!process.features.typescript) expect(failure).to.include('npm install --save-dev tsx');
    app.link('node_modules/tsx', join(repoRoot, 'node_modules/tsx'));
    expect(await dev.next())
      .to.include('The installed packages changed')
      .and.include('Booted ts');
  });

  it('says what to set if there is no entry', async () => {
    const { status, stderr } = await makeProject().cli(['dev']);
    expect(status).to.equal(1);
    expect(stderr).to.include('INVALID_SETTINGS').and.include('"entry": "app.js"');
  });
});
