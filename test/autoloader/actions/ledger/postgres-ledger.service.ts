import { inspect } from 'node:util';
import { expect } from 'chai';
import {
  BLOCK_AT_GATE,
  boot,
  cli,
  copyBeside,
  installActions,
  installBundle,
  openGate,
  spawnBoot,
  takeJournal,
  until,
  untilBlocked,
} from '../../../helpers/booting.js';
import { freePort, PASSWORD, startPostgres } from '../../../helpers/postgres.js';
import { expectError, makeProject } from '../../../helpers/project.js';
import { spawnReadOnlyBoot } from '../../../helpers/read-only.js';
import { describeLedger } from './ledger-suite.js';

describe('the ledger in PostgreSQL', () => {
  let server;
  let apps = 0;
  const makeApp = () =>
    makeProject().editPackageJson((json) =>
      Object.assign(json, { name: `app-${++apps}`, bundleboot: { ledger: '%env(LEDGER_URL)%' } }),
    );
  const rowsOf = (app) => `bundleboot_ledger WHERE app = '${app.json('package.json').name}'`;

  before(async () => {
    server = await startPostgres();
    process.env.LEDGER_URL = server.url();
  });
  after(async () => {
    delete process.env.LEDGER_URL;
    await server?.stop();
  });

  describeLedger(makeApp);

  it('makes its table at first use, and runs each action once between instances that share no disk', async () => {
    await server.query('CREATE DATABASE fresh');
    const app = installActions(makeApp(), 'blog', {
      code: { install: 'await new Promise((done) => setTimeout(done, 300));' },
    });
    const instances = Array.from({ length: 8 }, (_, index) => copyBeside(app, `instance-${index}`));
    const results = await Promise.all(
      instances.map((each) => spawnBoot(each, { env: { LEDGER_URL: server.url('fresh') } })),
    );
    for (const { status, stderr } of results) expect(status, stderr).to.equal(0);
    expect(takeJournal(app)).to.eql(['blog install', 'blog installPost']);
    for (const each of instances) expect(Object.keys(each.tree('.bundleboot')).join()).not.to.match(/ledger|kept/);
    expect(JSON.stringify(await server.query('SELECT * FROM bundleboot_ledger', 'fresh'))).not.to.include('import');
  });

  it('runs actions from a read-only disk', async () => {
    const app = installActions(makeApp(), 'blog');
    for (let round = 0; round < 2; round++) expect((await spawnReadOnlyBoot(app)).bundles).to.eql(['BlogBundle']);
    expect(takeJournal(app)).to.eql(['blog install', 'blog installPost']);
  });

  it('tells apps apart by name or by bundleboot_app, and lets none wait for another', async () => {
    const blocked = installActions(makeApp(), 'blog', { code: { install: BLOCK_AT_GATE } });
    const waiting = spawnBoot(blocked);
    await untilBlocked(blocked);
    const app = installActions(makeApp(), 'blog', { only: ['install'] });
    const tenant = { ledger: `${server.url()}?bundleboot_app=o'tenant` };
    try {
      for (const options of [{}, tenant]) expect((await boot(app, 'dev', options)).ran).to.eql(['blog install']);
      expect((await boot(app, 'dev', tenant)).ran).to.eql([]);
    } finally {
      openGate(blocked);
      await waiting;
    }
    await expectError(boot(app.editPackageJson((json) => delete json.name)), 'INVALID_SETTINGS', 'Add a "name"');
  });

  describe('while old and new instances overlap', () => {
    let old;
    let next;
    beforeEach(async () => {
      old = installActions(makeApp(), 'blog', { version: '1.9.0' });
      await boot(old);
      next = copyBeside(old, 'next');
    });

    it("never counts an older version as an update, nor lets it run the newer one's post-boot action", async () => {
      await cli(installActions(next, 'blog', { version: '1.10.0' }), 'sync');
      expect((await boot(old)).ran).to.eql(['blog update']);
      expect((await boot(next)).ran).to.eql(['blog updatePost']);
      for (const each of [old, next]) expect((await boot(each)).ran).to.eql([]);
    });

    it('does not uninstall what only the new one has, or what it no longer has', async () => {
      installActions(next.uninstall('blog'), 'shop', { only: ['install', 'uninstall'] });
      const { ran, warnings } = await boot(next);
      expect(ran).to.eql(['shop install']);
      expect(warnings.join()).to.include('"bundleboot actions uninstall blog --env dev" where it is still installed');
      expect(await boot(old)).to.deep.include({ ran: [], warnings: [] });
      expect((await cli(next, 'actions uninstall blog', 1)).stderr).to.include('neither installed nor kept');
    });

    it('uninstalls by command, and installs again only when the package is added anew', async () => {
      await cli(old, 'actions uninstall blog');
      expect((await boot(next.uninstall('blog'))).warnings.join()).to.include(
        'before its post-boot uninstall action ran',
      );
      expect(takeJournal(old)).to.eql([]);
      expect((await boot(old)).ran).to.eql(['blog uninstallPost']);
      expect(await boot(next)).to.deep.include({ ran: [], warnings: [] });
      expect((await boot(old)).ran).to.eql([]);
      expect((await boot(installActions(next, 'blog', { version: '1.9.0' }))).ran).to.eql([
        'blog install',
        'blog installPost',
      ]);
    });

    it('does not install again what the new one dropped, until a newer version comes', async () => {
      await boot(installActions(old, 'shop', { only: ['install'] }));
      await boot(copyBeside(old, 'without').uninstall('shop'));
      expect((await boot(old)).ran).to.eql([]);
      expect((await boot(installActions(old, 'shop', { only: ['install'], version: '2.0.0' }))).ran).to.eql([
        'shop install',
      ]);
    });
  });

  for (const [title, ending] of [
    ['ends', ''],
    ['is put off', 'return false;'],
  ]) {
    it(`fails the boot and records nothing false if the connection is lost before an action ${title}`, async () => {
      const app = installActions(makeApp(), 'a', { only: ['install'] });
      installActions(app, 'b', {
        only: ['install'],
        code: { install: `if (!fs.existsSync(near('gate'))) { ${BLOCK_AT_GATE} ${ending} }` },
      });
      installActions(app, 'c', { only: ['install'] });
      const booting = spawnBoot(app);
      const session = `pg_stat_activity WHERE application_name LIKE '${await untilBlocked(app)}.%'`;
      expect(await server.query(`SELECT pg_terminate_backend(pid) FROM ${session}`)).to.have.length(1);
      await until(async () => (await server.query(`SELECT pid FROM ${session}`)).length === 0);
      openGate(app);
      expect((await booting).error.code).to.equal('LEDGER_UNAVAILABLE');
      expect(takeJournal(app)).not.to.include('c install');
      expect(await server.query(`SELECT package FROM ${rowsOf(app)}`)).to.eql([{ package: 'a' }]);
      expect((await boot(app)).ran).to.eql(['b install', 'c install']);
    });
  }

  it('stops the boot at a damaged row, or one of a newer format', async () => {
    const app = installActions(makeApp(), 'blog');
    await boot(app);
    const update = (change) => server.query(`UPDATE ${rowsOf(app).replace('WHERE', `SET ${change} WHERE`)}`);
    await update("entry = '{}'");
    await expectError(boot(app), 'INVALID_LEDGER', 'blog', 'Restore the row');
    await update('format_version = 99');
    await expectError(boot(app), 'UNSUPPORTED_FORMAT', 'Upgrade Bundleboot');
    expect(takeJournal(app)).to.eql([]);
  });

  it('shows the password in no message and no file', async () => {
    const app = installBundle(makeApp(), 'blog');
    const secret = /Zq7|w0rd|Xk@/;
    expect(PASSWORD).to.match(secret);
    const good = server.url();
    for (const [ledger, code] of [
      [server.url('postgres', `${PASSWORD}!`), 'LEDGER_UNAVAILABLE'],
      [server.url('missing'), 'LEDGER_UNAVAILABLE'],
      [good.replace(/:\d+\//, `:${await freePort()}/`), 'LEDGER_UNAVAILABLE'],
      [good.replace(/:\d+\//, ':99999999/'), 'LEDGER_UNAVAILABLE'],
      [good.replace(encodeURIComponent(PASSWORD), PASSWORD), 'INVALID_SETTINGS'],
      [good.replace('postgres://', 'mysql://'), 'INVALID_SETTINGS'],
      [good.replace('postgres://', ''), 'INVALID_SETTINGS'],
    ]) {
      const error = await expectError(boot(app, 'dev', { ledger }), code);
      expect(inspect(error, { depth: null })).not.to.match(secret);
      const { stdout, stderr } = await cli(app, 'actions', 1, {
        env: { LEDGER_URL: ledger, NODE_DEBUG: 'bundleboot' },
      });
      expect(stdout + stderr).not.to.match(secret);
    }
    const { autoloader } = await boot(app, 'dev', { ledger: good });
    await boot(app, 'prod');
    expect(JSON.stringify([await autoloader.getPlan(), app.tree()])).not.to.match(secret);
  });

  it('names the variable if it is not set, and publishes without it', async () => {
    const [app, options] = [installActions(makeApp(), 'blog'), { env: { LEDGER_URL: '' } }];
    expect((await cli(app, 'sync', 1, options)).stderr).to.include('LEDGER_URL, which is not set');
    await cli(app, 'sync --no-actions', 0, options);
  });
});
