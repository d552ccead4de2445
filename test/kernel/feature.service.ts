import { join } from 'node:path';
import { expect } from 'chai';
import { boot, copyBeside, installBundle, takeJournal } from '../helpers/booting.js';
import { migrating } from '../helpers/migrations.js';
import { startPostgres } from '../helpers/postgres.js';
import { makeProject, repoRoot } from '../helpers/project.js';
import { cleanUp, send, start } from './support.js';

// No statement here can be repeated, so one that ran twice would fail its boot.
const sql = (statement) => `
  await container.get('fastify').pg.transact(async (client) => {
    await client.query(${JSON.stringify(statement)});
    if (process.env.DIE_IN === import.meta.filename.split(/[\\\\/]/).at(-1)) process.kill(process.pid, 'SIGKILL');
  });`;

/** A module is imported when the migration before it has been recorded. */
const dieBefore = (options, file) => {
  const line = `if (process.env.DIE_BEFORE === '${file}') process.kill(process.pid, 'SIGKILL');\n`;
  options.files[`migrations/${file}`] += line;
  return options;
};

const BLOG = `import { readFileSync } from 'node:fs';
import { z } from 'zod';

export class Pages {
  static inject = ['fastify', 'kernel', 'blog.format'];
  constructor(fastify, kernel, format) { Object.assign(this, { fastify, kernel, format }); }
  async show() {
    const { rows } = await this.fastify.pg.query('SELECT title, name, colour FROM post JOIN author ON author.id = author');
    const template = readFileSync(this.kernel.locateResource('@BlogBundle/Resources/views/post.txt'), 'utf8');
    return template.replace('POST', this.format.line(rows[0]));
  }
}

export const BlogBundle = {
  configSchema: z.object({ joint: z.string().default('by') }),
  build(container, { joint }) {
    container.set('blog.format', { line: ({ title, name }) => [title, joint, name].join(' ') }).register('blog.pages', Pages);
  },
  boot: (container) => container.get('fastify').pg.query('SELECT title FROM post'),
};`;

const THEME = `export const ThemeBundle = {
  build: (container) =>
    container.decorate('blog.format', (inner) => ({ line: (post) => inner.line(post) + ' in ' + post.colour })),
};`;

const ALL = ['users 1-author', 'users 2-ada', 'blog 1-post', 'blog 2-hello', 'blog 10-title', 'theme 1-colour'];

/** The app has its entry file and its dependencies, and no config, manifest or code of its own. */
function makeSite(ledger) {
  const app = makeProject({
    'package.json': { name: 'site', type: 'module', bundleboot: { ledger } },
    'app.js': "import { Kernel } from 'bundleboot/kernel';\nnew Kernel().run();",
  });
  const install = (name, bundles, { manifest, files }, json = {}) =>
    app.install(name, { manifest: { bundles, ...manifest }, files, json });
  const users = migrating(
    {
      '1-author': sql('CREATE TABLE author (id int PRIMARY KEY, name text)'),
      '2-ada': sql("INSERT INTO author VALUES (1, 'Ada')"),
    },
    { 'Resources/config/config.yml': "postgres: { connectionString: '%env(DATABASE_URL)%' }" },
  );
  const blog = migrating(
    {
      '1-post': sql('CREATE TABLE post (id int PRIMARY KEY, author int REFERENCES author, heading text)'),
      '2-hello': sql("INSERT INTO post VALUES (1, 1, 'Hello')"),
      '10-title': sql('ALTER TABLE post RENAME heading TO title'),
    },
    {
      'index.js': BLOG,
      'Resources/views/post.txt': 'Plain: POST',
      'Resources/config/routing.yml': 'post: { path: /post, controller: blog.pages::show }',
    },
  );
  const theme = migrating(
    { '1-colour': sql("ALTER TABLE post ADD colour text DEFAULT 'blue'") },
    { 'index.js': THEME, 'Resources/overrides/BlogBundle/views/post.txt': 'Themed: POST' },
  );
  const dependencies = { '@fastify/postgres': '*' };
  install('users', { '@fastify/postgres': '', UsersBundle: { requires: 'PostgresBundle' } }, users, { dependencies });
  install('blog', { BlogBundle: { requires: 'UsersBundle' } }, dieBefore(blog, '10-title.js'));
  install('theme', { ThemeBundle: { overrides: 'BlogBundle' } }, theme);
  return app
    .link('node_modules/@fastify/postgres', join(repoRoot, 'node_modules/@fastify/postgres'))
    .linkBundleboot('zod');
}

describe('a users bundle, a blog and a theme on PostgreSQL', function () {
  this.timeout(120_000);
  let server;
  let databases = 0;
  before(async () => (server = await startPostgres()));
  afterEach(cleanUp);
  after(() => server.stop());

  async function newDatabase() {
    await server.query(`CREATE DATABASE site${++databases}`);
    return { DATABASE_URL: server.url(`site${databases}`) };
  }
  const pageOf = async (app, env) => (await send(await start(app, [], env).until(/http:\S+(?= \()/), '/post')).text;

  for (const [where, ledger] of [['on disk'], ['in PostgreSQL', '%env(DATABASE_URL)%']]) {
    it(`run each migration once when eight processes boot at once, with the ledger ${where}`, async () => {
      const [app, env] = [makeSite(ledger), await newDatabase()];
      // A fleet shares nothing but the database.
      const hosts = Array.from({ length: 8 }, (_, n) => (ledger ? copyBeside(app, `host-${n}`) : app));
      const pages = await Promise.all(hosts.map((host) => pageOf(host, env)));
      expect(pages).to.eql(Array(8).fill('Themed: Hello by Ada in blue'));
      expect(takeJournal(app)).to.eql(ALL);
    });

    it(`repeat no finished migration after SIGKILL inside and between them, with the ledger ${where}`, async () => {
      const [app, env] = [makeSite(ledger), await newDatabase()];
      const deaths = [
        [{ DIE_IN: '2-ada.js' }, ALL.slice(0, 1)],
        [{ DIE_BEFORE: '10-title.js' }, ALL.slice(1, 4)],
        [{ DIE_IN: '1-colour.js' }, ALL.slice(4, 5)],
      ];
      for (const [death, finished] of deaths) {
        const { signal, output } = await start(app, [], { ...env, ...death }).ended;
        expect([signal, takeJournal(app)], output).to.eql(['SIGKILL', finished]);
      }
      expect(await pageOf(app, env)).to.equal('Themed: Hello by Ada in blue');
      expect(takeJournal(app)).to.eql(ALL.slice(5));
    });
  }

  it('leave an instance that is behind its fleet to run none', async () => {
    const [app, options] = [makeProject(), { ledger: (await newDatabase()).DATABASE_URL }];
    const old = installBundle(copyBeside(app, 'old'), 'blog', migrating(['1', '2']));
    installBundle(app, 'blog', { ...migrating(['1-2-squashed']), version: '2.0.0' });
    expect((await boot(app, 'prod', options)).ran).to.eql(['blog 1-2-squashed']);
    expect((await boot(old, 'prod', options)).ran).to.eql([]);
  });

  it('record them in the later format, and only in the rows that have any', async () => {
    await pageOf(makeSite('%env(DATABASE_URL)%'), await newDatabase());
    const rows = await server.query('SELECT package, format_version FROM bundleboot_ledger', `site${databases}`);
    const formats = Object.fromEntries(rows.map((row) => [row.package, row.format_version]));
    expect(formats).to.eql({ '@fastify/postgres': 1, users: 2, blog: 2, theme: 2 });
  });
});
