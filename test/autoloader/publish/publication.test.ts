import * as fs from 'node:fs';
import { hash } from 'node:crypto';
import { expect } from 'chai';
import { BundlesAutoloader } from '../../../src/index.js';
import { boot, edit, installBundle, LOCK } from '../../helpers/booting.js';
import { expectError, makeProject } from '../../helpers/project.js';

const COPY = 'config/bundles/config/dev/blog.yml';
const published = (app) => Object.keys(app.tree('config/bundles')).map((file) => file.slice('config/bundles/'.length));

describe('published files', () => {
  let app;
  beforeEach(() => (app = makeProject()));

  it('are copied byte for byte for each environment, the same on every machine', async () => {
    const common = '\uFEFFblog: { title: Café }\r\n';
    const files = {
      'Resources/config/config.yml': common,
      'Resources/config/config_prod.yaml': 'blog: { title: Live }',
    };
    const other = makeProject({}, 'other folder');
    for (const each of [app, other]) installBundle(each, '@acme/blog', { files });
    expect((await boot(app, 'dev')).config.blog.title).to.equal('Café');
    expect((await boot(app, 'prod')).config.blog.title).to.equal('Live');
    expect(published(app)).to.have.members([
      'autoloaders/@acme+blog.json',
      'config/dev/@acme+blog.yml',
      'config/prod/@acme+blog.yml',
      'config/prod/@acme+blog@prod.yml',
      'routing/dev/@acme+blog.yml',
      'routing/prod/@acme+blog.yml',
      'lock.json',
    ]);
    expect(app.read('config/bundles/config/dev/@acme+blog.yml')).to.equal(common);
    expect(app.read('.bundleboot/.gitignore')).to.equal('*\n');
    for (const environment of ['prod', 'dev']) await boot(other, environment);
    expect(other.tree('config')).to.eql(app.tree('config'));
  });

  it('follow an upgrade and go with their package, whatever their line ends, and leave other files alone', async () => {
    await boot(installBundle(app, 'blog'), 'prod');
    await boot(app);
    app.write({
      [COPY]: app.read(COPY).trimEnd().replaceAll('\n', '\r\n'),
      'config/bundles/config/dev/mine.yml': 'mine: 1',
    });
    const { config, warnings } = await boot(
      installBundle(app, 'blog', { version: '2.0.0' }).remove('node_modules/blog/Resources/config/routing.yml'),
    );
    expect([config.blog.version, config.mine, warnings]).to.eql(['v2.0.0', undefined, []]);
    expect(app.read(COPY)).to.equal(app.read('node_modules/blog/Resources/config/config.yml'));
    expect(app.has('config/bundles/routing/dev')).to.equal(false);
    await boot(app.uninstall('blog'));
    expect(published(app)).to.eql(['config/dev/mine.yml', 'lock.json']);
    expect(app.json(LOCK)).to.eql({ formatVersion: 1, packages: {}, removed: { blog: {} }, files: {} });
  });

  it('are not written at all if one of them is invalid', async () => {
    installBundle(installBundle(app, 'blog'), 'shop', { files: { 'Resources/config/routing.yml': 'a: [' } });
    await expectError(boot(app), 'INVALID_YAML', 'shop');
    expect(fs.readdirSync(app.dir)).to.have.members(['node_modules', 'package.json']);
  });

  describe('that were edited', () => {
    beforeEach(async () => {
      await boot(installBundle(app, 'blog'));
      edit(app, COPY, 'Shipped', 'Mine');
    });

    it('take effect, and get each upgrade as .new, with a warning until that is deleted', async () => {
      expect(await boot(app)).to.nested.include({ 'config.blog.title': 'Mine', 'warnings.length': 0 });
      const mine = app.read(COPY);
      for (const version of ['2.0.0', '2.0.0', '3.0.0']) {
        const { warnings } = await boot(installBundle(app, 'blog', { version }));
        expect(warnings.join()).to.include(`${COPY}.new`).and.include('sync --merge');
        expect(app.read(`${COPY}.new`)).to.include(`v${version}`);
      }
      expect((await boot(app.remove(`${COPY}.new`))).warnings).to.eql([]);
      expect([app.read(COPY), app.has(`${COPY}.new`)]).to.eql([mine, false]);
    });

    it('count as untouched again once they are replaced by the .new file, or deleted', async () => {
      await boot(installBundle(app, 'blog', { version: '2.0.0' }));
      fs.renameSync(app.path(`${COPY}.new`), app.path(COPY));
      expect((await boot(installBundle(app, 'blog', { version: '3.0.0' }))).config.blog.version).to.equal('v3.0.0');
      expect((await boot(edit(app, COPY, 'Shipped', 'Mine').remove(COPY))).config.blog.title).to.equal('Shipped');
      expect(published(app)).to.have.length(4);
    });

    it('keep a .new file that was edited too', async () => {
      await boot(installBundle(app, 'blog', { version: '2.0.0' }));
      const draft = edit(app, `${COPY}.new`, 'Shipped', 'Half merged').read(`${COPY}.new`);
      await boot(installBundle(app, 'blog', { version: '3.0.0' }));
      await boot(app.uninstall('blog'));
      expect(app.read(`${COPY}.new`)).to.equal(draft);
    });

    it('stay after an uninstall without being loaded, and apply again with the package', async () => {
      const { config, warnings } = await boot(app.uninstall('blog'));
      expect(config.blog).to.equal(undefined);
      expect(warnings.join()).to.include(COPY).and.include('it stays');
      expect((await boot(installBundle(app, 'blog'))).config.blog.title).to.equal('Mine');
    });

    it('survive the loss of lock.json', async () => {
      expect((await boot(app.remove(LOCK).remove('.bundleboot'))).config.blog.title).to.equal('Mine');
      expect((await boot(installBundle(app, 'blog', { version: '2.0.0' }))).config.blog.title).to.equal('Mine');
    });

    it('include the manifest', async () => {
      app.write({ 'config/bundles/autoloaders/blog.json': { bundles: { BlogBundle: { environments: 'prod' } } } });
      expect((await boot(app, 'dev')).bundles).to.eql([]);
      expect((await boot(app, 'prod')).bundles).to.eql(['BlogBundle']);
    });
  });

  describe('never reach outside their folder', () => {
    const SECRET = 'keep: me\n';
    const outside = () =>
      Object.entries(app.tree('..')).filter(([file]) => !/^\.\.\/app\/(config\/bundles|\.bundleboot)\//.test(file));

    it('by a package name', async () => {
      for (const name of [
        '../../../victim',
        '..',
        '/etc/victim',
        '@a/../../../b',
        'a\\..\\..\\b',
        'C:victim',
        'a\0b',
        'a'.repeat(300),
      ]) {
        installBundle(app, 'blog', { at: 'bundles/blog', as: null, json: { name } });
        const before = app.tree('..');
        await expectError(boot(app), 'INVALID_PACKAGE', 'bundles/blog/package.json', 'cannot be a file name');
        expect(app.tree('..')).to.eql(before);
      }
    });

    it('by an environment name', () => {
      for (const name of ['../x', 'a/b', '..', '/tmp', 'a\\b', 'nul', '__proto__', 'a'.repeat(300)]) {
        expect(() => new BundlesAutoloader(app.dir, name))
          .to.throw()
          .with.property('code', 'INVALID_ENVIRONMENT');
      }
    });

    it('by an entry of lock.json', async () => {
      app.write({ 'config/victim.yml': SECRET, 'victim.json': SECRET, '../victim.yml': SECRET });
      const before = outside();
      for (const [name, slot] of [
        ['gone', '../victim.yml'],
        ['gone', app.path('../victim.yml')],
        ['gone', 'config/dev/../../../victim.yml'],
        ['victim', 'config/../victim.yml'],
        ['gone', 'config\\..\\..\\victim.yml'],
        ['../../../victim', 'autoloaders/../../../victim.json'],
        ['x/../../../../victim', 'autoloaders/x+../../../../victim.json'],
      ]) {
        const entry = { [name]: {} };
        const files = { [slot]: hash('sha256', SECRET) };
        for (const lock of [
          { packages: entry, removed: {} },
          { packages: {}, removed: entry },
        ]) {
          await expectError(
            boot(app.write({ [LOCK]: { formatVersion: 1, ...lock, files } })),
            'INVALID_LOCK_FILE',
            LOCK,
          );
        }
      }
      expect(outside()).to.eql(before);
    });

    it('by a link', async () => {
      const lock = {
        formatVersion: 1,
        packages: { victim: {} },
        removed: {},
        files: { 'config/dev/victim.yml': hash('sha256', SECRET) },
      };
      app
        .write({ '../elsewhere/victim.yml': SECRET, [LOCK]: lock })
        .link('config/bundles/config/dev', app.path('../elsewhere'));
      await expectError(boot(app), 'WRITE_FAILED', 'a link that leads elsewhere');
      app.remove('config/bundles').link(`${COPY}.bundleboot-tmp`, app.path('../elsewhere/victim.yml'));
      await boot(installBundle(app.link('.bundleboot/state/kept', app.path('../elsewhere')), 'blog'));
      expect(app.tree('../elsewhere')).to.eql({ '../elsewhere/victim.yml': SECRET });
    });

    it('and take names that objects also have', async () => {
      for (const name of ['__proto__', 'constructor']) {
        app.install('x', {
          at: `bundles/${name}`,
          as: null,
          json: { name },
          manifest: { bundles: { [`B${name.length}Bundle`]: '' } },
        });
      }
      await boot(app, 'constructor');
      expect((await boot(app.remove('bundles/__proto__'), 'constructor')).bundles).to.eql(['B11Bundle']);
      expect(Object.keys(app.json(LOCK).removed)).to.eql(['__proto__']);
      expect(Object.keys(Object.prototype)).to.eql([]);
    });
  });
});
