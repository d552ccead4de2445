import { expect } from 'chai';
import { boot, cli, commit, git, installActions, installBundle, LOCK, takeJournal } from '../../helpers/booting.js';
import { makeProject, Project } from '../../helpers/project.js';

const only = ['install', 'uninstall'];

describe('absent is not uninstalled', () => {
  let app;
  beforeEach(() => (app = makeProject()));

  it('leaves the files of an omitted package, and of what came with it, unloaded and unchanged', async () => {
    installActions(app, 'debug', { only, as: 'devDependencies', json: { dependencies: { profiler: '1' } } });
    await boot(installActions(app, 'profiler', { only, as: null }));
    const files = app.tree('config');
    const { ran, config, routes, warnings } = await boot(
      app.remove('node_modules/debug').remove('node_modules/profiler'),
    );
    expect([ran, config.debug, routes, warnings]).to.eql([[], undefined, [], []]);
    expect(app.tree('config')).to.eql(files);
    expect((await boot(app.uninstall('debug'))).ran).to.eql(['profiler uninstall', 'debug uninstall']);
  });

  it('counts a missing peer as absent, unless it is optional', async () => {
    const json = { peerDependencies: { blog: '1', shop: '1' }, peerDependenciesMeta: { shop: { optional: true } } };
    installActions(installActions(app, 'blog', { only, as: null }), 'shop', { only });
    await boot(installBundle(app, 'theme', { json }));
    expect((await boot(app.remove('node_modules/blog').uninstall('shop'))).ran).to.eql(['shop uninstall']);
    expect((await boot(app.uninstall('theme'))).ran).to.eql(['blog uninstall']);
  });

  it('keeps a package that was loaded before it was known as the dev dependency of a linked folder', async () => {
    await boot(installActions(app, 'blog', { only, as: null }));
    app.install('kit', { at: 'libs/kit', json: { devDependencies: { blog: '1' } } });
    expect((await boot(app.link('node_modules/kit', app.path('libs/kit')))).bundles).to.eql([]);
    expect((await boot(app.remove('node_modules/blog'))).ran).to.eql([]);
  });

  it('warns of a production dependency after node_modules was deleted, and keeps a linked package', async () => {
    await boot(installActions(installActions(app, 'blog', { only }), 'linked', { only, as: null }));
    const { ran, warnings } = await boot(app.remove('node_modules'));
    expect(ran).to.eql([]);
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.match(/^blog: .*not installed/);
  });

  it('keeps a package that is switched off, or whose folder is no longer searched', async () => {
    await boot(installActions(installActions(app, 'blog', { only }), 'local', { only, as: null, at: 'bundles/local' }));
    app.write({ 'autoload.json': { bundles: { 'blog#BlogBundle': { environments: 'prod' } } } });
    expect(await boot(app, 'dev', { searchFolders: [] })).to.deep.include({ ran: [], bundles: [] });
    expect(app.json(LOCK).removed).to.eql({});
  });

  it('runs no code of an uninstalled package for as long as it is excluded', async () => {
    await boot(installActions(app, 'blog', { only }));
    expect((await boot(app.uninstall('blog'), 'dev', { exclude: ['blog'] })).ran).to.eql([]);
    expect((await boot(app)).ran).to.eql(['blog uninstall']);
  });

  it('does not uninstall a removed package that is declared again, in an environment that never heard of it', async () => {
    await boot(installActions(app, 'blog', { only }), 'prod');
    await boot(app.uninstall('blog'), 'dev');
    app.editPackageJson((json) => (json.devDependencies = { blog: '1' }));
    expect((await boot(app, 'prod')).ran).to.eql([]);
  });

  describe('with git', () => {
    it('waits for a command on an older branch, also after a boot with the package still lying there', async () => {
      await boot(installBundle(app, 'theme'));
      await commit(app);
      await boot(installActions(app, 'blog', { only }));
      await commit(app);
      await git(app, 'checkout -q -b older HEAD~');
      expect((await boot(app)).ran).to.eql([]);
      expect((await boot(app.remove('node_modules/blog'))).ran).to.eql([]);
      await git(app, 'checkout -q -f older');
      expect((await boot(app)).ran).to.eql([]);
      expect((await cli(app, 'status')).stdout).to.include('"bundleboot actions uninstall blog --env dev"');
      await git(app, 'checkout -q main');
      expect((await boot(installActions(app, 'blog', { only }))).ran).to.eql([]);
      await git(app, 'checkout -q -f older');
      await cli(app.remove('node_modules/blog'), 'actions uninstall blog');
      expect(takeJournal(app)).to.eql(['blog uninstall']);
    });

    it('does not uninstall what came with a package that an older branch left lying there', async () => {
      await commit(app);
      installBundle(app, 'theme', { json: { dependencies: { blog: '1' } } });
      await boot(installActions(app, 'blog', { only, as: null }));
      await commit(app);
      await git(app, 'checkout -q HEAD~');
      await boot(app);
      expect((await boot(app.remove('node_modules/theme').remove('node_modules/blog'))).ran).to.eql([]);
    });

    it('counts a new install of a package that still lay there after its removal', async () => {
      await boot(installActions(app, 'blog', { only }));
      await boot(app.uninstall('blog'), 'test');
      await commit(app);
      await boot(installActions(app, 'blog', { only, as: null }));
      await boot(installActions(app, 'blog', { only }));
      await git(app, 'checkout -q -f');
      expect((await boot(app.remove('node_modules/blog'))).ran).to.eql([]);
    });

    it('does not take an earlier uninstall on an older branch for news', async () => {
      await boot(installActions(app, 'blog', { only }));
      await boot(app.uninstall('blog'));
      await commit(app);
      await boot(installActions(app, 'blog', { only }));
      await commit(app);
      await git(app, 'checkout -q HEAD~');
      expect((await boot(app)).ran).to.eql([]);
      expect((await boot(app.remove('node_modules/blog'))).ran).to.eql([]);
    });

    for (const bootsEarly of [false, true]) {
      it(`uninstalls for a teammate who pulls${bootsEarly ? ', and boots before the package is cleared away' : ''}`, async () => {
        await boot(installActions(app, 'blog', { only }));
        await commit(app);
        await git(app, 'clone -q . ../teammate');
        const teammate = installActions(new Project(app.path('../teammate')), 'blog', { only });
        for (const environment of ['dev', 'test'])
          expect((await boot(teammate, environment)).ran).to.eql(['blog install']);
        await boot(app.uninstall('blog'));
        await commit(app);
        await git(teammate, 'stash -q --include-untracked');
        await git(teammate, 'pull -q');
        if (bootsEarly) expect((await boot(teammate)).ran).to.eql([]);
        teammate.remove('node_modules/blog');
        for (const environment of ['dev', 'test'])
          expect((await boot(teammate, environment)).ran).to.eql(['blog uninstall']);
        expect((await git(teammate, 'status --porcelain')).stdout).to.equal('');
      });
    }
  });
});
