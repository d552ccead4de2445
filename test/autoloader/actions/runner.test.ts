import * as fs from 'node:fs';
import { expect } from 'chai';
import { BundlesAutoloader } from '../../../src/index.js';
import { announced } from './ledger/ledger-suite.js';
import {
  boot,
  cli,
  copyBeside,
  installActions,
  installBundle,
  openGate,
  spawnBoot,
  takeJournal,
} from '../../helpers/booting.js';
import { expectError, makeProject } from '../../helpers/project.js';

const KEPT = '.bundleboot/state/kept';
const keptIn = (app) => (app.has(KEPT) ? fs.readdirSync(app.path(KEPT)).map((name) => name.slice(0, -13)) : []);

describe('actions', () => {
  let app;
  beforeEach(() => (app = makeProject()));

  it('runs uninstalls first, in reverse bundle order', async () => {
    installActions(app, 'a', { bundle: { overrides: ['CBundle'] } });
    installActions(app, 'c');
    await boot(app);
    installActions(app, 'b');
    await boot(app);
    installActions(app.uninstall('a').uninstall('b').uninstall('c'), 'd');
    const pre = ['a uninstall', 'c uninstall', 'b uninstall', 'd install'];
    expect((await boot(app)).ran).to.eql([...pre, ...pre.map((line) => `${line}Post`)]);
    expect((await boot(app)).ran).to.eql([]);
  });

  it('uninstalls in each environment that installed, and installs again afterwards', async () => {
    installActions(app, 'blog', { only: ['install', 'uninstall'] });
    for (const environment of ['dev', 'prod']) await boot(app, environment);
    expect((await boot(app.uninstall('blog'), 'dev')).ran).to.eql(['blog uninstall']);
    expect((await boot(app, 'test')).ran).to.eql([]);
    expect(keptIn(app)).to.eql(['blog@1.0.0']);
    expect((await boot(app, 'prod')).ran).to.eql(['blog uninstall']);
    expect(keptIn(app)).to.eql([]);
    expect((await boot(installActions(app, 'blog', { only: ['install'] }))).ran).to.eql(['blog install']);
  });

  it('tries an uninstall action again after it threw or returned false', async () => {
    const uninstall = "if (!fs.existsSync(near('soft'))) throw 'Busy'; if (!fs.existsSync(near('gate'))) return false;";
    await boot(installActions(app, 'blog', { code: { uninstall } }));
    await expectError(
      boot(app.uninstall('blog')),
      'ACTION_FAILED',
      'packageUninstalledPreBoot failed: Busy',
      'actions forget blog --env dev',
    );
    expect((await boot(app.write({ '../soft': '' }))).ran).to.eql([]);
    expect((await boot(openGate(app))).ran).to.eql(['blog uninstall', 'blog uninstallPost']);
  });

  it('does not uninstall a package whose install never finished', async () => {
    await boot(installActions(app, 'blog', { code: { install: 'return false;' } }));
    expect((await boot(app.uninstall('blog'))).ran).to.eql([]);
    expect(keptIn(app)).to.eql([]);
  });

  it('finishes an uninstall that a sync began, also when the package is back', async () => {
    await boot(installActions(app, 'blog'));
    await cli(app.uninstall('blog'), 'sync');
    installActions(app, 'blog', { version: '2.0.0' });
    expect((await boot(app)).ran).to.eql(['blog uninstall', 'blog install', 'blog uninstallPost', 'blog installPost']);
  });

  it('runs none from the getters for config, routes and the plan', async () => {
    const autoloader = new BundlesAutoloader(installActions(app, 'blog').dir, 'dev');
    await Promise.all([
      autoloader.getPlan(),
      autoloader.getConfig(),
      autoloader.getRoutes(),
      autoloader.getConfigFiles(),
    ]);
    expect(takeJournal(app)).to.eql([]);
    await Promise.all([autoloader.postBoot({}), autoloader.getBundles(), autoloader.postBoot({})]);
    expect(takeJournal(app)).to.eql(['blog install', 'blog installPost']);
  });

  it('shows a boot the config that an action of another boot wrote after this one had read its files', async () => {
    const install = "fs.writeFileSync(join(context.projectDir, 'config/config.yml'), 'blog: { title: Set up }');";
    const late = new BundlesAutoloader(installActions(app, 'blog', { code: { install } }).dir, 'dev');
    await late.getConfigFiles();
    await boot(app);
    await late.getBundles();
    expect((await late.getConfig()).blog.title).to.equal('Set up');
  });

  it('refuses an action that calls the autoloader which runs it', async () => {
    installActions(app, 'blog', { code: { install: 'await globalThis.runningAutoloader.getBundles();' } });
    globalThis.runningAutoloader = new BundlesAutoloader(app.dir, 'dev');
    const error = await expectError(globalThis.runningAutoloader.getBundles(), 'ACTION_FAILED', 'wait for itself');
    delete globalThis.runningAutoloader;
    expect(error.cause.code).to.equal('NESTED_BOOT');
  });

  it('takes a subclass of ActionManager or an object, shares `this`, and warns of a misspelt method', async () => {
    const manager = (source) => ({
      manifest: { actionManager: './actions.js' },
      files: { 'actions.js': `import fs from 'node:fs'; ${source}` },
    });
    const note = (text) => `fs.appendFileSync('../journal', ${text} + '\\n');`;
    installBundle(
      app.linkBundleboot(),
      'a',
      manager(`import { ActionManager } from 'bundleboot';
      export default class extends ActionManager {
        packageInstalledPreBoot() { this.word = 'shared'; }
        packageInstalledPostBoot() { ${note('this.word')} }
      }`),
    );
    installBundle(app, 'b', manager(`export default { packageInstalledPreBoot() { ${note("'object'")} } };`));
    await spawnBoot(app);
    expect(takeJournal(app)).to.eql(['object', 'shared']);
    expect(keptIn(app)).to.eql([]);
  });

  it('records nothing for a misspelt action, so that it runs once the name is corrected', async () => {
    for (const [index, name] of ['packageInstalledPreboot', 'packageInstalled'].entries()) {
      const files = { [`${index}.js`]: `class Base { ${name}() {} }\nexport default class extends Base {}` };
      installBundle(app, 'blog', { manifest: { actionManager: `./${index}.js` }, files });
      await expectError(boot(app), 'LOAD_FAILED', name, 'Did you mean "packageInstalledPreBoot"?');
    }
    expect((await boot(installActions(app, 'blog', { only: ['install'] }))).ran).to.eql(['blog install']);
  });

  it('folds changes that no kernel heard into one event, which waits for the post-boot action', async () => {
    const installPost = "if (!fs.existsSync(near('gate'))) return false;";
    await boot(installBundle(app, 'shop'));
    await boot(installActions(app, 'blog', { code: { installPost } }));
    installActions(app.uninstall('shop'), 'blog', { version: '2.0.0', code: { installPost } });
    expect(await announced(app)).to.eql([]);
    expect(await announced(openGate(app))).to.eql([{ packageName: 'blog', change: 'installed', version: '2.0.0' }]);
  });

  describe('from the kept copy', () => {
    const library = (name, version, at, dependencies = {}) => {
      const imports = Object.keys(dependencies).map((each) => `require('${each}')`);
      const files = { 'index.js': `module.exports = ['${name}@${version}', ${imports.join()}].join(' ');` };
      app.install(name, { version, at, as: null, files, json: { type: 'commonjs', dependencies } });
    };

    it('imports a sibling, reads an asset, and uses dependencies that left too, each in its own version', async () => {
      installActions(app, '@acme/blog', {
        only: ['uninstall', 'uninstallPost'],
        json: { dependencies: { sql: '1', util1: '2' } },
        head: "import sibling from './lib/sibling.js'; import sql from 'sql'; import util from 'util1';",
        files: {
          'lib/sibling.js': "export { default } from './node_modules/vendored.mjs';",
          'lib/node_modules/vendored.mjs': "export default 'sibling';",
          'sql/drop.sql': 'DROP TABLE post',
        },
        code: {
          uninstall: "note([sibling, sql, util, context.version].join(', '));",
          uninstallPost:
            "note(fs.readFileSync(join(context.packageDir, 'sql/drop.sql')) + (await import('util1')).default);",
        },
      });
      library('util1', '2', 'node_modules/@acme/blog/node_modules/util1');
      library('util1', '1');
      library('sql', '1', undefined, { util1: '1' });
      await spawnBoot(app);
      const { status, stderr } = await spawnBoot(app.uninstall('@acme/blog').remove('node_modules'));
      expect(status, stderr).to.equal(0);
      expect(takeJournal(app)).to.eql([
        'sibling, sql@1 util1@1, util1@2, 1.0.0',
        '@acme/blog uninstall',
        'DROP TABLE postutil1@2',
        '@acme/blog uninstallPost',
      ]);
      expect(keptIn(app)).to.eql([]);
    });

    it("extends the app's own ActionManager, which is not copied", async () => {
      const head = "import { ActionManager } from 'bundleboot';";
      const options = { head, only: ['uninstall'], code: { uninstall: 'note(ActionManager.name);' } };
      await spawnBoot(
        installActions(app.linkBundleboot(), 'blog', { ...options, json: { peerDependencies: { bundleboot: '*' } } }),
      );
      expect(Object.keys(app.tree(KEPT)).join()).not.to.include('node_modules/bundleboot');
      await spawnBoot(app.uninstall('blog'));
      expect(takeJournal(app)).to.eql(['ActionManager', 'blog uninstall']);
    });

    it('takes Bundleboot along where releases share their state through a link', async () => {
      app.write({ '../shared/.gitignore': '*\n' }).link('.bundleboot', app.path('../shared'));
      app.install('bundleboot', { exports: ['ActionManager'] });
      const head = "import { ActionManager } from 'bundleboot';";
      await boot(
        installActions(app, 'blog', { head, only: ['uninstall'], json: { peerDependencies: { bundleboot: '*' } } }),
      );
      expect((await boot(copyBeside(app, 'next release').uninstall('blog'))).ran).to.eql(['blog uninstall']);
    });

    it('follows the links of a store, and gets past dangling and looping ones', async () => {
      const at = 'node_modules/.store/blog/node_modules/blog';
      installActions(app, 'blog', {
        at,
        json: { dependencies: { sql: '1' } },
        head: "import sql from 'sql';",
        only: ['uninstall'],
        code: { uninstall: 'note(sql);' },
      });
      library('sql', '1', 'node_modules/.store/sql/node_modules/sql');
      app
        .link('node_modules/blog', app.path(at))
        .link(`${at}/../sql`, app.path('node_modules/.store/sql/node_modules/sql'));
      app.link(`${at}/loop`, app.path(at)).link(`${at}/dangling`, app.path('nowhere'));
      await spawnBoot(app);
      await spawnBoot(app.uninstall('blog').remove('node_modules'));
      expect(takeJournal(app)).to.eql(['sql@1', 'blog uninstall']);
    });

    it("runs a deleted local bundle as part of the app, with the app's imports", async () => {
      app
        .write({ 'db.js': "export default 'the database';" })
        .editPackageJson((json) => (json.imports = { '#db': './db.js' }));
      installActions(app, 'blog', {
        at: 'bundles/blog',
        as: null,
        head: "import db from '#db';",
        only: ['uninstall'],
        code: { uninstall: 'note(db);' },
      });
      await spawnBoot(app.remove('bundles/blog/package.json'));
      await spawnBoot(app.remove('bundles/blog'));
      expect(takeJournal(app)).to.eql(['the database', 'blog uninstall']);
    });

    it('keeps only packages with an uninstall method, in their latest version', async () => {
      installActions(app, 'shop', { only: ['install', 'update'] });
      await boot(installActions(app, 'blog'));
      await boot(installActions(app, 'blog', { version: '2.0.0', code: { uninstall: "note('second');" } }));
      expect(keptIn(app)).to.eql(['blog@2.0.0']);
      expect((await boot(app.uninstall('blog').uninstall('shop'))).ran).to.eql([
        'second',
        'blog uninstall',
        'blog uninstallPost',
      ]);
    });

    it('makes a lost copy again while it can, and otherwise names the ways out', async () => {
      await boot(installActions(app, 'blog'));
      expect((await boot(app.remove(KEPT))).ran).to.eql([]);
      expect(keptIn(app)).to.eql(['blog@1.0.0']);
      await expectError(boot(app.remove(KEPT).uninstall('blog')), 'ACTION_FAILED', 'is gone', 'actions forget blog');
      await cli(app, 'actions forget blog');
      expect((await boot(app)).ran).to.eql([]);
    });
  });
});
