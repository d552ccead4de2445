import * as fs from 'node:fs';
import { expect } from 'chai';
import { boot, installActions, installBundle, stamps, takeJournal } from '../../helpers/booting.js';
import { buildHere } from '../../helpers/building.js';
import { expectError, makeProject } from '../../helpers/project.js';

const KEPT = '.bundleboot/state/kept';
const RECORD = 'node_modules/.package-lock.json';
const word = (text) => `export default '${text}';`;

describe('a kept copy', () => {
  let app;
  const install = (name) =>
    installActions(app, name, {
      only: ['uninstall'],
      json: { peerDependencies: { sql: '1' } },
      head: "import helper from './lib/helper.js'; import sql from 'sql';",
      files: { 'lib/helper.js': word('old'), 'lib/dropped.js': '' },
      code: { uninstall: "note([helper, sql, fs.readdirSync(join(context.packageDir, 'lib'))].join(' '));" },
    });
  const patch = () =>
    app
      .write({ 'blog/lib/helper.js': word('new'), 'sql/index.js': word('SQL') }, 'node_modules')
      .remove('node_modules/blog/lib/dropped.js');
  /** An install that leaves the same record. */
  const reinstall = () => fs.utimesSync(app.path(RECORD), 1000, 1000);
  const uninstall = async (name, environment) => (await boot(app.uninstall(name), environment)).ran[0];

  beforeEach(() => {
    app = makeProject({ [RECORD]: {} }).install('sql', { as: null, files: { 'index.js': word('sql') } });
    install('blog');
  });

  it('follows a patch at the first boot after an install, for every environment, and is then left alone', async () => {
    for (const environment of ['dev', 'prod']) await boot(app, environment);
    patch();
    reinstall();
    await boot(app);
    const state = stamps(app, '.bundleboot/state');
    await boot(app.write({ 'config/config.yml': 'blog: { size: 1 }' }));
    expect(stamps(app, '.bundleboot/state')).to.eql(state);
    expect(await uninstall('blog', 'prod')).to.equal('new SQL helper.js');
  });

  it('follows it in a built app, and when a boot without actions saw the install first', async () => {
    await boot(app);
    patch();
    reinstall();
    await boot(app, 'dev', { actions: false });
    await boot(app, 'dev', { build: await buildHere(app) });
    expect(await uninstall('blog')).to.equal('new SQL helper.js');
  });

  it("is not compared by a warm boot, and only by the package's own files after another change", async () => {
    await boot(app);
    const kept = app.tree(KEPT);
    await boot(app.write({ 'blog/lib/helper.js': word('new'), 'sql/index.js': word('SQL') }, 'node_modules'));
    expect(app.tree(KEPT)).to.eql(kept);
    await boot(app.write({ 'config/config.yml': 'blog: { size: 1 }' }));
    expect(await uninstall('blog')).to.match(/^new /);
  });

  it('keeps a peer that an install leaves out', async () => {
    await boot(app);
    patch().remove('node_modules/sql');
    reinstall();
    await boot(app);
    expect(await uninstall('blog')).to.equal('old sql dropped.js,helper.js');
  });

  it('shares the files of a dependency with the other copies, and none with what is installed', async () => {
    app.write({ 'node_modules/sql/large.bin': Buffer.alloc(2 ** 20, 1) });
    await boot(install('shop'));
    await boot(install('wiki'));
    const files = fs.readdirSync(app.path(KEPT)).map((copy) => app.path(KEPT, copy, 'node_modules/sql/large.bin'));
    expect(files.map((file) => fs.statSync(file).nlink)).to.eql([3, 3, 3]);
    expect(fs.statSync(app.path('node_modules/sql/large.bin')).nlink).to.equal(1);
    patch();
    reinstall();
    expect(await uninstall('shop')).to.match(/^old sql/);
    expect(await uninstall('wiki')).to.match(/^old SQL/);
  });
});

describe('an action manager with a PHP-style name', () => {
  const manager = (text) => `import fs from 'node:fs'; import { join } from 'node:path';
    const note = (line) => ({ projectDir }) => fs.appendFileSync(join(projectDir, '../journal'), '${text} ' + line + '\\n');
    export class Actions { packageInstalledPreBoot = note('install'); packageUninstalledPreBoot = note('uninstall'); }`;
  const makeApp = (base, files = {}, actionManager = '\\Acme\\BaseBundle\\Core\\Actions') => {
    const app = makeProject().install(base, { as: null, files: { 'index.js': manager('base') } });
    return installBundle(app, 'blog', { json: { dependencies: { [base]: '1' } }, manifest: { actionManager }, files });
  };

  for (const base of ['acme-base-bundle', '@acme/base-bundle', 'base-bundle']) {
    it(`is found in the dependency ${base}, whose namespace it is in, and kept`, async () => {
      const app = makeApp(base);
      expect((await boot(app)).ran).to.eql(['base install']);
      expect((await boot(app.uninstall('blog').remove('node_modules'))).ran).to.eql(['base uninstall']);
    });
  }

  it('is in a build, and passes the check', async () => {
    const app = makeApp('acme-base-bundle');
    expect([...(await buildHere(app)).modules.keys()]).to.include('node_modules/acme-base-bundle/index.js');
    const { status, stdout, stderr } = await app.cli(['check']);
    expect([status, takeJournal(app)], stdout + stderr).to.eql([0, []]);
  });

  it("is the package's own if that exports one, or if the namespace is no dependency's", async () => {
    const files = { 'index.js': `${manager('own')} export class BlogBundle {}` };
    expect((await boot(makeApp('acme-base-bundle', files))).ran).to.eql(['own install']);
    const app = makeApp('acme-base-bundle', {}, 'Acme\\Blog\\Actions');
    await expectError(boot(app), 'EXPORT_NOT_FOUND', 'node_modules/blog/index.js has no export "Actions"');
  });
});
