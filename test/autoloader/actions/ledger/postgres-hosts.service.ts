import { hash } from 'node:crypto';
import { expect } from 'chai';
import pg from 'pg';
import { BundlesAutoloader } from '../../../../src/index.js';
import {
  BLOCK_AT_GATE,
  boot,
  copyBeside,
  installActions,
  openGate,
  spawnBoot,
  takeJournal,
  until,
  untilBlocked,
} from '../../../helpers/booting.js';
import { startPgBouncer, startPostgres } from '../../../helpers/postgres.js';
import { expectError, makeProject } from '../../../helpers/project.js';

describe('the ledger in a database that others have set up', () => {
  let server, pooler, app, name;
  let apps = 0;
  const installBlog = (options) => installActions(app, 'blog', { only: ['install', 'update'], ...options });
  const ran = async (ledger) => (await boot(app, 'dev', { ledger })).ran;

  before(async () => {
    server = await startPostgres();
    pooler = await startPgBouncer(server, {
      session: 'pool_mode=session',
      transaction: 'pool_mode=transaction',
      single: 'pool_mode=transaction pool_size=1',
      statement: 'pool_mode=statement',
    });
  });
  after(async () => {
    await pooler?.stop();
    await server?.stop();
  });
  beforeEach(() => (app = makeProject().editPackageJson((json) => (json.name = name = `app-${++apps}`))));

  describe('behind PgBouncer', () => {
    const locks = () => server.query("SELECT pid FROM pg_locks WHERE locktype = 'advisory'");

    for (const pool of ['session', 'transaction', 'single']) {
      it(`runs each action once and leaves no lock, in the pool "${pool}"`, async () => {
        const code = { install: 'await new Promise((done) => setTimeout(done, 300));' };
        for (const each of ['a', 'b']) installActions(app, each, { code });
        const instances = [1, 2, 3].map((index) => copyBeside(app, `instance-${index}`));
        const options = { ledger: pooler.url(pool) };
        for (const { status, stderr } of await Promise.all(instances.map((each) => spawnBoot(each, { options })))) {
          expect(status, stderr).to.equal(0);
        }
        expect(takeJournal(app)).to.eql(['a install', 'b install', 'a installPost', 'b installPost']);
        expect(await locks()).to.eql([]);
      });
    }

    it('fails before any action in statement mode', async () => {
      installBlog();
      await expectError(ran(pooler.url('statement')), 'LEDGER_UNAVAILABLE', 'statement pooling');
      expect(takeJournal(app)).to.eql([]);
    });

    /** Locks as version 0.1.0 does. */
    async function asRelease(url) {
      const key = hash('sha256', JSON.stringify([name, 'dev']), 'buffer').readUInt32BE() >>> 1;
      const client = new pg.Client(url);
      await client.connect();
      const call = async (what) => (await client.query(`SELECT ${what}(${0x62626f6f}, ${key}) AS ok`)).rows[0].ok;
      return { lock: () => call('pg_try_advisory_lock'), unlock: () => call('pg_advisory_unlock'), client };
    }

    it('keeps the release out, and what was recorded before the holder is killed', async () => {
      installActions(app, 'a', { only: ['install'] });
      installBlog({ code: { install: BLOCK_AT_GATE } });
      const ledger = pooler.url('transaction');
      const booting = spawnBoot(app, { options: { ledger } });
      const pid = await untilBlocked(app);
      const release = await asRelease(ledger);
      const won = await release.lock().finally(() => process.kill(pid, 'SIGKILL'));
      await Promise.all([booting, release.client.end()]);
      expect(won).to.equal(false);
      openGate(app);
      expect(await ran(ledger)).to.eql(['a install', 'blog install']);
    });

    it('waits for the release, even in the session that holds its lock', async () => {
      installBlog();
      const ledger = pooler.url('single');
      const release = await asRelease(ledger);
      expect(await release.lock()).to.equal(true);
      const warnings = [];
      const options = { ledger, onWarning: (text) => warnings.push(text) };
      const booting = new BundlesAutoloader(app.dir, 'dev', [], options).getBundles();
      await until(() => warnings.length > 0 || app.has('../journal'));
      const early = takeJournal(app);
      await release.unlock();
      await Promise.all([booting, release.client.end()]);
      expect([early, takeJournal(app)]).to.eql([[], ['blog install']]);
    });
  });

  it('outlasts an idle timeout, and does not hold up an action that builds an index concurrently', async () => {
    await server.query('CREATE DATABASE strict');
    await server.query("ALTER DATABASE strict SET default_transaction_isolation = 'serializable'");
    await server.query('CREATE TABLE post (title text)', 'strict');
    await server.query("ALTER DATABASE strict SET idle_in_transaction_session_timeout = '200ms'");
    installBlog({ code: { install: BLOCK_AT_GATE } });
    const booting = spawnBoot(app, { options: { ledger: server.url('strict') } });
    await untilBlocked(app);
    await server.query('CREATE INDEX CONCURRENTLY ON post (title)', 'strict');
    await server.query('SELECT pg_sleep(0.4)').finally(() => openGate(app));
    const { status, stderr } = await booting;
    expect(status, stderr).to.equal(0);
  });

  describe('whose rows are out of reach', () => {
    let database, role;
    const sql = (text) => server.query(text, database);
    const asRole = () => server.url(database, 'pw').replace('tester', role);

    beforeEach(async () => {
      [database, role] = [`db${apps}`, `role${apps}`];
      await server.query(`CREATE DATABASE ${database}`);
      await sql(
        `CREATE ROLE ${role} LOGIN PASSWORD 'pw'; CREATE SCHEMA "Old One"; CREATE SCHEMA AUTHORIZATION ${role}`,
      );
      installBlog();
      await ran(server.url(database));
    });

    it('names the schema that has them, and lets another app or deployment start', async () => {
      await sql('ALTER TABLE bundleboot_ledger SET SCHEMA "Old One"');
      const url = server.url(database);
      const refused = () => expectError(ran(url), 'LEDGER_UNAVAILABLE', '"Old One".bundleboot_ledger', 'search_path');
      await refused();
      expect(await ran(`${url}?bundleboot_app=other`)).to.eql(['blog install']);
      await refused();
      expect(await ran(`${url}?options=${encodeURIComponent('-c search_path="Old\\ One"')}`)).to.eql([]);
    });

    it('names the role that may not look, and starts anew in a table that was made for it', async () => {
      await sql('REVOKE ALL ON SCHEMA public FROM PUBLIC');
      const { message } = await expectError(ran(asRole()), 'LEDGER_UNAVAILABLE', role, 'public.bundleboot_ledger');
      expect(takeJournal(app)).to.eql([]);
      await sql(`SET ROLE ${role}; ${message.slice(message.indexOf('CREATE TABLE'))}`);
      expect(await ran(asRole())).to.eql(['blog install']);
    });

    it('does not take rows that a policy hides for none', async () => {
      await sql(`GRANT ALL ON bundleboot_ledger TO ${role}; ALTER TABLE bundleboot_ledger ENABLE ROW LEVEL SECURITY`);
      await expectError(ran(asRole()), 'LEDGER_UNAVAILABLE', 'Row-level security');
      await sql('CREATE POLICY everyone ON bundleboot_ledger USING (true)');
      expect(await ran(asRole())).to.eql([]);
    });
  });

  it('takes an @ in a parameter of the URL for part of its value', async () => {
    installBlog();
    expect(await ran(`${server.url()}?bundleboot_app=@acme/shop`)).to.eql(['blog install']);
    expect(await ran(`${server.url()}?application_name=a@b&bundleboot_app=%40acme%2Fshop`)).to.eql([]);
    expect(await ran(`${server.url().replace(/\/postgres$/, '')}?bundleboot_app=@acme/shop`).catch(String)).to.include(
      'database "tester" does not exist',
    );
    const raw = `${server.url().replace(/:[^:]*@/, ':a@b/c@')}?bundleboot_app=@acme/shop`;
    await expectError(ran(raw), 'INVALID_SETTINGS', 'Percent-encode');
  });

  it("reads its rows whatever the app's type parsers do", async () => {
    installBlog();
    const oids = ['BOOL', 'INT4', 'TEXT', 'FLOAT8', 'JSONB'].map((type) => pg.types.builtins[type]);
    const parsers = oids.map((oid) => pg.types.getTypeParser(oid));
    for (const oid of oids) pg.types.setTypeParser(oid, (text) => `<${text}>`);
    try {
      expect([await ran(server.url()), await ran(server.url())]).to.eql([['blog install'], []]);
    } finally {
      oids.forEach((oid, index) => pg.types.setTypeParser(oid, parsers[index]));
    }
  });

  it('orders versions that are numbers but not semver, and warns of those that have no order', async () => {
    for (const [version, actions, warning] of [
      ['1.9', ['blog install']],
      ['1.10', ['blog update']],
      ['1.9.5', []],
      ['2025.01.31', ['blog update']],
      ['nightly', [], 'whether nightly is newer than 2025.01.31'],
      ['3000.0.0+a', ['blog update']],
      ['3000.0.0+b', [], 'whether 3000.0.0+b is newer'],
    ]) {
      const result = await boot(installBlog({ version }), 'dev', { ledger: server.url() });
      expect(result.ran, version).to.eql(actions);
      if (warning) expect(result.warnings.join()).to.include(warning);
      else expect(result.warnings).to.eql([]);
    }
  });
});
