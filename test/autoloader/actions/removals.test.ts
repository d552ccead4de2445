import { expect } from 'chai';
import { announced } from './ledger/ledger-suite.js';
import {
  boot,
  cli,
  commit,
  edit,
  git,
  installActions,
  installBundle,
  LEDGER,
  LOCK,
  openGate,
  takeJournal,
} from '../../helpers/booting.js';
import { expectError, makeProject } from '../../helpers/project.js';

const only = ['install', 'update', 'uninstall'];
const local = (name) => ({ at: `bundles/${name}`, as: null });
/** A package that provides `BlogBundle`. */
const heir = (manifest = {}, more = {}) => ({ only, manifest: { bundles: { BlogBundle: '' }, ...manifest }, ...more });

describe('a package whose bundle lives on', () => {
  let app;
  beforeEach(() => (app = makeProject()));

  it('is not uninstalled when it is renamed, until a command says so', async () => {
    await boot(installActions(app, 'blog', { only, ...local('blog') }));
    installActions(app.remove('bundles/blog'), 'news', heir({}, local('news')));
    expect((await boot(app)).ran).to.eql(['news install']);
    const { ran, warnings } = await boot(app);
    expect([ran, warnings.length]).to.eql([[], 1]);
    expect(warnings[0]).to.include('news provides its BlogBundle').and.include('"replaces": ["blog"]');
    expect(warnings[0]).to.include('"bundleboot actions uninstall blog --env dev"');
    await cli(app, 'actions uninstall blog');
    expect(takeJournal(app)).to.eql(['blog uninstall']);
    expect((await boot(app)).warnings).to.eql([]);
  });

  it('waits while the other package is off, absent or excluded, and no longer when that is gone too', async () => {
    await boot(installActions(app, 'blog', { only }), 'prod');
    const bundles = { BlogBundle: { environments: 'dev' } };
    await boot(installActions(app.uninstall('blog'), 'news', heir({ bundles }, { as: 'devDependencies' })), 'dev');
    expect((await boot(app, 'prod')).ran).to.eql([]);
    expect((await boot(app, 'prod', { exclude: ['news'] })).ran).to.eql([]);
    expect((await boot(app.remove('node_modules/news'), 'prod')).ran).to.eql([]);
    expect((await boot(app.uninstall('news'), 'prod')).ran).to.eql(['blog uninstall']);
  });

  it('waits on a commit that removed it, while the ledger has the bundle under another name', async () => {
    await boot(installActions(app, 'blog', { only }));
    await boot(app.uninstall('blog'), 'test');
    const lock = app.read(LOCK);
    await boot(installActions(app, 'news', heir()));
    const { ran, warnings } = await boot(app.uninstall('news').write({ [LOCK]: lock }));
    expect([ran, warnings.length]).to.eql([[], 1]);
    expect(warnings[0]).to.include('news was set up with the same BlogBundle');
  });

  it('is known by its kept manifest if the ledger does not name its bundles', async () => {
    await boot(installActions(app, 'articles', heir()));
    const ledger = app.json(LEDGER);
    delete ledger.environments.dev.articles.bundles;
    installActions(app.write({ [LEDGER]: ledger }).uninstall('articles'), 'news', heir());
    expect((await boot(app)).ran).to.eql(['news install']);
  });

  it('is known by the names that its bundles had last', async () => {
    await boot(installActions(app, 'blog', { only }));
    await boot(app.write({ 'autoload.json': { bundles: { 'blog#BlogBundle': { name: 'NewsBundle' } } } }));
    installActions(app.remove('autoload.json').uninstall('blog'), 'news', { only });
    expect((await boot(app)).ran).to.eql(['news install']);
  });

  it('hands its entry to the package that replaces it, in each environment, and its edited copy is named', async () => {
    const code = { update: 'note(`${context.previousVersion} to ${context.version}`);' };
    installActions(app, 'blog', { only });
    await announced(app);
    await boot(app, 'prod');
    edit(app, 'config/bundles/config/dev/blog.yml', 'Shipped', 'Mine');
    installActions(app.uninstall('blog'), '@acme/blog', heir({ replaces: ['blog'] }, { code }));
    for (const environment of ['dev', 'prod']) {
      expect((await boot(app, environment)).ran).to.eql(['1.0.0 to 1.0.0', '@acme/blog update']);
      expect(app.json(LEDGER).environments[environment]).to.have.keys('@acme/blog');
    }
    const update = { change: 'updated', version: '1.0.0', previousVersion: '1.0.0' };
    expect(await announced(app)).to.eql([{ packageName: '@acme/blog', ...update }]);
    const { ran, warnings } = await boot(app);
    expect([ran, warnings.length]).to.eql([[], 1]);
    expect(warnings[0]).to.include('config/dev/blog.yml').and.include('config/dev/@acme+blog.yml');
    expect((await boot(app.remove('config/bundles/config/dev/blog.yml'))).warnings).to.eql([]);
    expect((await boot(app, 'test')).ran).to.eql(['@acme/blog install']);
    expect((await boot(app.uninstall('@acme/blog'))).ran).to.eql(['@acme/blog uninstall']);
  });

  it('hands it over when "replaces" is added after the warning, and runs no migration twice', async () => {
    const step = (name) => `import fs from 'node:fs'; import { join } from 'node:path';
      export const up = (_, { projectDir }) => fs.appendFileSync(join(projectDir, '../journal'), '${name}\\n');`;
    const migrating = (...names) => ({
      manifest: { bundles: { BlogBundle: '' }, migrations: './steps' },
      files: Object.fromEntries(names.map((name) => [`steps/${name}.js`, step(name)])),
    });
    await boot(installBundle(app, 'blog', migrating('1')));
    installActions(app.uninstall('blog'), 'news', { only, version: '2.0.0', ...migrating('1', '2') });
    const first = await boot(app);
    expect([first.ran, first.warnings.length]).to.eql([['news install', '2'], 1]);
    edit(app, 'config/bundles/autoloaders/news.json', '{', '{ "replaces": "blog",');
    expect(await boot(app)).to.deep.include({ ran: ['news update'], warnings: [] });
    expect(app.json(LEDGER).environments.dev).to.have.keys('news');
  });

  it('keeps its entry while the update of the other is put off, or the other is off', async () => {
    const code = { update: "if (!fs.existsSync(near('gate'))) return false;" };
    for (const environment of ['dev', 'prod']) await boot(installActions(app, 'blog', { only }), environment);
    const options = { only, code, bundle: { environments: 'dev' }, manifest: { replaces: ['blog'] } };
    installActions(app.uninstall('blog'), 'news', options);
    for (const environment of ['dev', 'prod'])
      expect(await boot(app, environment)).to.deep.include({ ran: [], warnings: [] });
    expect((await boot(openGate(app))).ran).to.eql(['news update']);
  });

  it('refuses "replaces" inside the entry of a bundle', async () => {
    installBundle(app, 'news', { bundle: { replaces: ['blog'] } });
    await expectError(boot(app), 'INVALID_MANIFEST', 'autoload.json:4', '"replaces" belongs at the top');
  });
});

describe('an uninstall', () => {
  let app;
  beforeEach(() => (app = makeProject()));

  it('is not run by stepping through older commits', async () => {
    for (const isAdded of [true, false, true]) {
      await boot(isAdded ? installActions(app, 'blog', { only, ...local('blog') }) : app.remove('bundles/blog'));
      await commit(app);
    }
    for (const [revision, warns] of [
      ['main~2', false],
      ['main~', true],
      ['main', false],
    ]) {
      await git(app, `checkout -q ${revision}`);
      const { ran, warnings } = await boot(app);
      expect([ran, warnings.join().includes('an earlier install')], revision).to.eql([[], warns]);
    }
    expect((await boot(app.remove('bundles/blog'))).ran).to.eql(['blog uninstall']);
  });

  it('waits for a command with "autoUninstall": false', async () => {
    app.editPackageJson((json) => (json.bundleboot = { autoUninstall: false }));
    await boot(installBundle(installActions(app, 'blog'), 'plain'));
    const { autoloader, ran, warnings } = await boot(app.uninstall('blog').uninstall('plain'));
    expect([ran, warnings.length]).to.eql([[], 1]);
    expect(warnings[0]).to.match(/^blog: .*"autoUninstall" is false[^]*actions uninstall blog --env dev/);
    await autoloader.runActions({});
    await cli(app, 'actions run');
    expect(takeJournal(app)).to.eql([]);
    expect(JSON.parse((await cli(app, 'status --json')).stdout)).to.deep.include({ waiting: ['blog'], pending: [] });
    await cli(app, 'actions uninstall blog');
    expect(await boot(app)).to.deep.include({ ran: ['blog uninstall', 'blog uninstallPost'], warnings: [] });
    await expectError(boot(app, 'dev', { autoUninstall: 'no' }), 'INVALID_SETTINGS', 'autoUninstall');
  });

  it('whose post-boot action fails leaves it owed, and stops a command but no boot', async () => {
    const uninstallPost = "if (!fs.existsSync(near('gate'))) throw new Error('No such service');";
    await boot(installActions(app, 'blog', { code: { uninstallPost } }));
    installActions(app.uninstall('blog'), 'shop');
    expect((await boot(app)).ran).to.eql(['blog uninstall', 'shop install', 'shop installPost']);
    const { autoloader, warnings } = await boot(app);
    expect(warnings.join()).to.include('No such service').and.include('actions forget blog').and.include('stays owed');
    await expectError(autoloader.runActions({}), 'ACTION_FAILED', 'No such service');
    expect(await boot(openGate(app))).to.deep.include({ ran: ['blog uninstallPost'], warnings: [] });
  });

  it('whose post-boot action cannot be loaded stops no boot either', async () => {
    await boot(installActions(app, 'blog', { code: { uninstallPost: 'return false;' } }));
    await boot(app.uninstall('blog'));
    expect((await boot(app.remove('.bundleboot/state/kept'))).warnings.join()).to.include('is gone');
  });
});
