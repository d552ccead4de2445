import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { captureHost } from '../../../../src/kernel/lifecycle/capture-host.js';
import { chooseSupply } from '../../../../src/autoloader/supply.js';
import { BundlesAutoloader } from '../../../../src/index.js';
import {
  BLOCK_AT_GATE,
  BOOT_APP,
  boot,
  cli,
  installActions,
  installBundle,
  openGate,
  spawnBoot,
  takeJournal,
  until,
  untilBlocked,
} from '../../../helpers/booting.js';
import { expectError, repoRoot } from '../../../helpers/project.js';

/** The events that a kernel would dispatch at this boot. */
export async function announced(project, listener = () => {}) {
  const changes = [];
  const { host } = await captureHost(() => new BundlesAutoloader(project.dir, 'dev').getBundles(), {
    openSupply: chooseSupply(undefined),
    onAction() {},
  });
  await host.postBoot({});
  await host.announceChanges(async (change) => {
    await listener(change);
    changes.push(change);
  });
  return changes;
}

/** What holds for every kind of ledger. `makeApp` gives an empty app with a ledger of its own. */
export function describeLedger(makeApp) {
  let app;
  beforeEach(() => (app = makeApp()));

  it('runs install actions once, in bundle order, all pre-boot ones first', async () => {
    installActions(app, 'blog', { bundle: { overrides: ['ThemeBundle'] } });
    installActions(app, 'theme');
    expect((await boot(app)).ran).to.eql(['theme install', 'blog install', 'theme installPost', 'blog installPost']);
    expect((await boot(app)).ran).to.eql([]);
  });

  it('keeps a record for each environment, and none where the bundle is off', async () => {
    installActions(app, 'blog', { only: ['install'] });
    installActions(app, 'debug', { only: ['install'], bundle: { environments: 'dev' } });
    expect((await boot(app, 'dev')).ran).to.eql(['blog install', 'debug install']);
    expect((await boot(app, 'prod')).ran).to.eql(['blog install']);
    expect((await boot(app, 'production')).ran).to.eql([]);
  });

  it('gives actions the container and the context, and updates the previous version', async () => {
    const code = {
      install: 'note(JSON.stringify(context));',
      updatePost: 'note(JSON.stringify([container, context]));',
    };
    const context = {
      packageName: '@acme/blog',
      packageDir: app.path('node_modules/@acme/blog'),
      projectDir: app.dir,
      kernelDir: app.dir,
      environment: 'prod',
    };
    installActions(app, '@acme/blog', { code });
    expect(JSON.parse((await boot(app, 'prod')).ran[0])).to.eql({ ...context, version: '1.0.0' });
    installActions(app, '@acme/blog', { code, version: '1.1.0' });
    const [first, given, last] = (await boot(app, 'prod')).ran;
    expect([first, last]).to.eql(['@acme/blog update', '@acme/blog updatePost']);
    expect(JSON.parse(given)).to.eql([
      { name: 'container' },
      { ...context, version: '1.1.0', previousVersion: '1.0.0' },
    ]);
    expect((await boot(app, 'prod')).ran).to.eql([]);
  });

  for (const [action, method, before, after] of [
    ['install', 'packageInstalledPreBoot', ['a install'], ['b install', 'a installPost', 'b installPost']],
    ['installPost', 'packageInstalledPostBoot', ['a install', 'b install', 'a installPost'], ['b installPost']],
  ]) {
    it(`fails the boot when ${method} throws, and then runs only what is not finished`, async () => {
      installActions(app, 'a');
      installActions(app, 'b', {
        code: { [action]: "if (!fs.existsSync(near('gate'))) throw new Error('No table');" },
      });
      const error = await expectError(boot(app), 'ACTION_FAILED', `b: The action ${method} failed: No table`);
      expect(error.cause.message).to.equal('No table');
      expect(takeJournal(app)).to.eql(before);
      expect((await boot(openGate(app))).ran).to.eql(after);
    });
  }

  it('puts off an action that returns false, with its post-boot partner, and goes on', async () => {
    const hesitate = "if (!fs.existsSync(near('gate'))) return note('not yet'), false;";
    installActions(app, 'a', { code: { install: hesitate } });
    installActions(app, 'b', { code: { installPost: hesitate } });
    const first = await boot(app);
    expect(first.bundles).to.eql(['ABundle', 'BBundle']);
    expect(first.ran).to.eql(['not yet', 'b install', 'not yet']);
    await first.autoloader.postBoot({});
    expect(takeJournal(app)).to.eql([]);
    expect((await boot(openGate(app))).ran).to.eql(['a install', 'a installPost', 'b installPost']);
  });

  it('leaves everything to runActions() with "actions": false', async () => {
    installActions(app, 'blog');
    const { autoloader, ran, bundles } = await boot(app, 'dev', { actions: false });
    expect([bundles, ran]).to.eql([['BlogBundle'], []]);
    await autoloader.runActions({});
    expect(takeJournal(app)).to.eql(['blog install', 'blog installPost']);
    expect((await boot(app)).ran).to.eql([]);
  });

  it('installs, rather than updates, a package that gains an action manager', async () => {
    await boot(installBundle(app, 'blog'));
    installActions(app, 'blog', { version: '2.0.0' });
    expect((await boot(app)).ran).to.eql(['blog install', 'blog installPost']);
  });

  it('keeps a post-boot action pending through a sync and an upgrade', async () => {
    const { stdout } = await cli(installActions(app, 'blog'), 'sync');
    expect(stdout).to.include('pending  blog packageInstalledPostBoot').and.include("need the app's container");
    installActions(app, 'blog', { version: '2.0.0' });
    expect((await boot(app)).ran).to.eql(['blog install', 'blog update', 'blog installPost', 'blog updatePost']);
  });

  it('runs nothing for a package that is absent or excluded, nor when it is back', async () => {
    await boot(installActions(app, 'blog', { as: 'devDependencies' }));
    expect((await boot(app, 'dev', { exclude: ['blog'] })).ran).to.eql([]);
    expect((await boot(app.remove('node_modules'))).ran).to.eql([]);
    expect((await boot(installActions(app, 'blog', { as: 'devDependencies' }))).ran).to.eql([]);
  });

  it('gives a package the entry of the one that it replaces, also at a lower version', async () => {
    await boot(installActions(app, 'blog', { version: '3.0.0' }));
    installActions(app.uninstall('blog'), 'news', { manifest: { replaces: ['blog'] } });
    expect(await boot(app)).to.deep.include({ ran: ['news update', 'news updatePost'], warnings: [] });
    expect(await boot(app)).to.deep.include({ ran: [], warnings: [] });
  });

  it('announces each change once, and again only if the listener failed', async () => {
    installBundle(app, 'blog');
    installBundle(app, 'shop');
    const failing = announced(app, ({ packageName }) => packageName === 'shop' && Promise.reject(new Error('Deaf')));
    expect(await failing.catch((error) => error.message)).to.equal('Deaf');
    expect(await announced(app)).to.eql([{ packageName: 'shop', change: 'installed', version: '1.0.0' }]);
    expect(await announced(app)).to.eql([]);
    installBundle(app, 'blog', { version: '2.0.0' }).uninstall('shop');
    expect(await announced(app)).to.eql([
      { packageName: 'shop', change: 'uninstalled', version: '1.0.0' },
      { packageName: 'blog', change: 'updated', version: '2.0.0', previousVersion: '1.0.0' },
    ]);
  });

  it('lists the ledger, uninstalls by command without installing again, and forgets', async () => {
    await boot(installActions(app, 'blog'));
    expect((await cli(app, 'actions')).stdout).to.match(/blog +1\.0\.0 +installed +-/);
    await cli(app, 'actions uninstall blog');
    const { ran, warnings } = await boot(app);
    expect(ran).to.eql(['blog uninstall', 'blog uninstallPost']);
    expect(warnings.join()).to.include('still installed').and.include('actions forget blog --env dev');
    expect((await cli(app, 'actions forget blgo', 1)).stderr).to.include('Did you mean "blog"');
    await cli(app, 'actions forget blog');
    expect((await boot(app)).ran).to.eql(['blog install', 'blog installPost']);
  });

  it('runs each action once for 32 processes, and lets none go on before the pre-boot ones are finished', async function () {
    this.timeout(180_000);
    const writeConfig = `fs.writeFileSync(join(context.projectDir, 'config/config.yml'), 'blog: { title: Set up }');`;
    installActions(app, 'blog', {
      code: { install: `await new Promise((done) => setTimeout(done, 300)); ${writeConfig}` },
    });
    installActions(app, 'shop', {
      files: { 'index.js': `import fs from 'node:fs'; fs.statSync('../ready'); export class ShopBundle {}` },
      code: { install: "fs.writeFileSync(near('ready'), '');" },
    });
    const results = await Promise.all(Array.from({ length: 32 }, () => spawnBoot(app)));
    for (const { status, stderr, config, routes } of results) {
      expect(status, stderr).to.equal(0);
      expect([config.blog.title, config.shop.size, routes]).to.eql(['Set up', 10, ['/blog/1.0.0', '/shop/1.0.0']]);
    }
    expect(takeJournal(app)).to.eql(['blog install', 'shop install', 'blog installPost', 'shop installPost']);
    expect(app.has('.bundleboot/lock')).to.equal(false);
  });

  it('waits for an action that blocks its event loop, and says for whom', async () => {
    installActions(app, 'blog', { only: ['install'], code: { install: BLOCK_AT_GATE } });
    const first = spawnBoot(app);
    const pid = await untilBlocked(app);
    const warnings = [];
    const second = new BundlesAutoloader(app.dir, 'dev', [], { onWarning: (text) => warnings.push(text) }).getBundles();
    await until(() => warnings.length > 0).finally(() => openGate(app));
    await Promise.all([first, second]);
    expect(warnings.join()).to.include(`Waiting for process ${pid} on `);
    expect(takeJournal(app)).to.eql(['blog install']);
  });

  it('takes over from a process that is killed in an action', async () => {
    installActions(app, 'a', { only: ['install'] });
    installActions(app, 'b', { only: ['install'], code: { install: BLOCK_AT_GATE } });
    const first = spawnBoot(app);
    process.kill(await untilBlocked(app), 'SIGKILL');
    await first;
    expect((await boot(openGate(app))).ran).to.eql(['a install', 'b install']);
  });

  describe('refuses a boot that an action started', () => {
    const head = "import { spawnSync } from 'node:child_process';";
    const child = (request, more = '') =>
      `note(JSON.parse(spawnSync(process.execPath, ${JSON.stringify([BOOT_APP, JSON.stringify(request)])}, { cwd: context.projectDir, ${more} }).stdout).error?.code ?? 'booted');`;
    const inner = (dir) => `await import(${JSON.stringify(pathToFileURL(join(repoRoot, 'dist/index.js')))}).then(
      ({ BundlesAutoloader }) => new BundlesAutoloader(${dir}, 'dev').runActions()).catch((error) => error.code)`;

    for (const [title, action, code, outcome] of [
      ['in a child process', 'install', child({}), 'NESTED_BOOT'],
      ['in a child process, after boot', 'installPost', child({}), 'NESTED_BOOT'],
      [
        'in a child process with an environment of its own',
        'install',
        child({}, 'env: { LEDGER_URL: process.env.LEDGER_URL }'),
        'NESTED_BOOT',
      ],
      ['in its own process', 'install', `note(${inner('context.projectDir')});`, 'NESTED_BOOT'],
      ['unless that boot runs no actions', 'install', child({ options: { actions: false } }), 'booted'],
    ]) {
      it(title, async () => {
        installActions(app, 'blog', { only: [action], head, code: { [action]: code } });
        const { status, stderr } = await spawnBoot(app);
        expect(status, stderr).to.equal(0);
        expect(takeJournal(app)).to.eql([outcome, `blog ${action}`]);
      });
    }

    it('while its module is imported', async () => {
      installActions(app, 'blog', {
        only: ['install'],
        head: `const code = ${inner('process.cwd()')};`,
        code: { install: 'note(code);' },
      });
      await spawnBoot(app);
      expect(takeJournal(app)).to.eql(['NESTED_BOOT', 'blog install']);
    });
  });
}
