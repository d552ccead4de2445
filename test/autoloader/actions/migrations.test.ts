import { expect } from 'chai';
import { runSync } from '../../../src/tools/maintain/run-sync.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { autoload } from '../../helpers/autoload.js';
import { boot, installActions, installBundle, LEDGER, takeJournal } from '../../helpers/booting.js';
import { migration, migrating } from '../../helpers/migrations.js';
import { expectError, makeProject } from '../../helpers/project.js';

const pendingIn = async (app) =>
  (await runSync(locateProject(app.dir, 'dev'), { dryRun: true }, () => {})).pending.map(({ method }) => method);

describe('migrations', () => {
  it('run in natural order between the two install actions, once in each environment', async () => {
    const names = ['2-b', '010-c', '10-D', '10-e', '11', '20260102030405060708-x', '20260102030405060709-a'];
    const app = installActions(makeProject(), 'blog', migrating(names.toReversed()));
    const expected = ['install', ...names, 'installPost'].map((each) => `blog ${each}`);
    expect((await boot(app)).ran).to.eql(expected);
    expect((await boot(app)).ran).to.eql([]);
    expect((await boot(app, 'prod')).ran).to.eql(expected);
  });

  it('get the container and the context, and are reported', async () => {
    const code = 'container.seen = context;';
    const app = installBundle(makeProject(), 'blog', migrating({ '1-a': code }));
    const [container, reports] = [{}, []];
    await autoload(app, 'dev', [], { onAction: (report) => reports.push(report) }).postBoot(container);
    expect(container.seen).to.eql({
      packageName: 'blog',
      version: '1.0.0',
      packageDir: app.path('node_modules/blog'),
      projectDir: app.dir,
      kernelDir: app.dir,
      environment: 'dev',
    });
    expect(reports).to.have.length(1);
    expect(reports[0]).to.include({ package: 'blog', method: 'migration 1-a', outcome: 'done' });
  });

  it('count a new file in the same version, and not a new ending or version', async () => {
    const app = installBundle(makeProject(), 'blog', migrating(['2-b']));
    await boot(app);
    app.write({ 'node_modules/blog/migrations/1-late.mjs': migration('1-late') });
    expect(await pendingIn(app)).to.eql(['migration 1-late']);
    expect((await boot(app)).ran).to.eql(['blog 1-late']);
    installBundle(app, 'blog', { ...migrating(['1-late', '3-c']), version: '2.0.0' });
    app.write({ 'node_modules/blog/migrations/2-b.cjs': 'throw new Error("It was imported.");' });
    expect((await boot(app)).ran).to.eql(['blog 3-c']);
  });

  it('take CommonJS, and leave helpers, types, maps and compiled sources alone', async () => {
    const files = {
      'migrations/2-b.cjs': 'module.exports = { up: (container) => void container.push("cjs") };',
      'migrations/1-a.ts': 'export const up = (container) => void container.push("esm");',
      ...Object.fromEntries(
        ['_helper.js', '.1.js', '1-a.d.ts', '1-a.js.map', '1-a.sql', 'README.md', 'old/0.js'].map((name) => [
          `migrations/${name}`,
          'not a module',
        ]),
      ),
    };
    const app = installBundle(makeProject(), 'blog', migrating({ '1-a': 'container.push("esm");' }, files));
    const [container, autoloader] = [[], autoload(app)];
    await autoloader.postBoot(container);
    expect([container, autoloader.warnings]).to.eql([['esm', 'cjs'], []]);
  });

  it('fail the boot when one throws, and go on from that one', async () => {
    const code = 'if (!fs.existsSync(near("mended"))) throw new Error("No database.");';
    const app = installBundle(makeProject(), 'blog', migrating({ 1: '', 2: code, 3: '' }));
    await expectError(boot(app), 'ACTION_FAILED', 'migrations/2.js', 'The migration 2 failed: No database.');
    expect(takeJournal(app)).to.eql(['blog 1']);
    expect((await boot(app.write({ '../mended': '' }))).ran).to.eql(['blog 2', 'blog 3']);
  });

  it('wait behind whatever is put off', async () => {
    const wait = (name) => `if (!fs.existsSync(near("${name}"))) return false;`;
    const app = installActions(makeProject(), 'blog', {
      ...migrating({ 1: '', 2: wait('second'), 3: '' }),
      code: { install: wait('first') },
    });
    expect((await boot(app)).ran).to.eql([]);
    expect((await boot(app.write({ '../first': '' }))).ran).to.eql(['blog install', 'blog 1']);
    expect((await boot(app.write({ '../second': '' }))).ran).to.eql(['blog 2', 'blog 3', 'blog installPost']);
  });

  it('stay pending with "actions": false, until the release step', async () => {
    const app = installBundle(makeProject(), 'blog', migrating(['1-a', '2-b']));
    const { autoloader, ran } = await boot(app, 'dev', { actions: false });
    expect([ran, await pendingIn(app)]).to.eql([[], ['migration 1-a', 'migration 2-b']]);
    await autoloader.runActions();
    expect([takeJournal(app), await pendingIn(app)]).to.eql([['blog 1-a', 'blog 2-b'], []]);
  });

  it('are forgotten on uninstall, which gives the ledger its first format back', async () => {
    const app = installBundle(installBundle(makeProject(), 'shop'), 'blog', migrating(['1-a']));
    await boot(app);
    expect(app.json(LEDGER).formatVersion).to.equal(2);
    await boot(app.uninstall('blog'));
    expect(app.json(LEDGER).formatVersion).to.equal(1);
    expect((await boot(installBundle(app, 'blog', migrating(['1-a'])))).ran).to.eql(['blog 1-a']);
  });

  it('run again only after the uninstall action that the last install still owes', async () => {
    const app = installActions(makeProject(), 'blog', migrating(['1-a']));
    await boot(app);
    await autoload(app.uninstall('blog')).getBundles();
    takeJournal(app);
    expect((await boot(installActions(app, 'blog', migrating(['1-a'])))).ran).to.eql(
      ['install', 'uninstallPost', '1-a', 'installPost'].map((each) => `blog ${each}`),
    );
  });

  it("may be the app's own", async () => {
    const app = makeProject({
      'autoload.json': { bundles: { './app.js#AppBundle': '' }, migrations: 'db\\changes\\' },
      'app.js': 'export class AppBundle {}',
      'db/changes/1-a.js': migration('1-a'),
    });
    expect((await boot(app)).ran).to.eql(['app 1-a']);
  });

  it('name each mistake in the folder', async () => {
    const booted = (files, migrations = './migrations') =>
      boot(installBundle(makeProject(), 'blog', { manifest: { migrations }, files }));
    await expectError(booted({}), 'INVALID_MANIFEST', /blog.*\.json:\d+/, 'no folder', '"files"');
    await expectError(booted({}, '../other'), 'INVALID_MANIFEST', 'outside the package');
    await expectError(booted({ 'migrations/1.js': '', 'migrations/1.mjs': '' }), 'INVALID_MANIFEST', 'same name');
    await expectError(booted({ 'migrations/1.js': 'export const up = 1;' }), 'EXPORT_NOT_FOUND', '1.js', '"_"');
    expect((await booted({ 'migrations/1/up.js': '' })).warnings.join()).to.include('holds no migration');
    const { warnings } = await booted({ 'migrations/1.js': migration('1'), 'migrations/2.sql': '' });
    expect(warnings.join()).to.match(/2\.sql.*never runs/);
  });
});
