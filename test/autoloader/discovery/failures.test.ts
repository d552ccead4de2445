import { expect } from 'chai';
import { resolveModule } from '../../../src/autoloader/discovery/resolve-module.js';
import { Reader } from '../../../src/support/files/reader.js';
import { autoload, declaring } from '../../helpers/autoload.js';
import { expectError, makeProject } from '../../helpers/project.js';

const plan = (app) => autoload(app).getPlan();
const names = async (app) => (await plan(app)).bundles.map(({ name }) => name);

describe('finding packages that are not in order', () => {
  it('names both local bundles that have one package name', async () => {
    const app = makeProject();
    for (const at of ['bundles/blog', 'bundles/blog-copy'])
      app.install('blog', declaring('BlogBundle', { at, as: null }));
    await expectError(plan(app), 'DUPLICATE_BUNDLE', 'bundles/blog and bundles/blog-copy', 'Rename one');
  });

  it('stops at a damaged package.json only in a package that is loaded', async () => {
    const app = makeProject().install('blog', declaring('BlogBundle')).install('lib');
    expect(await names(app.write({ 'node_modules/lib/package.json': '{ "name": ' }))).to.eql(['BlogBundle']);
    app.write({ 'node_modules/blog/package.json': '[]' });
    await expectError(plan(app), 'INVALID_PACKAGE', 'node_modules/blog/package.json', 'must hold a JSON object');
  });

  it('reports the damaged package.json of a package that a manifest points into', async () => {
    const app = makeProject({ 'autoload.json': { bundles: { 'lib#LibBundle': '' } } }).install('lib');
    app.write({ 'node_modules/lib/package.json': '{ name: 1 }' });
    await expectError(plan(app), 'INVALID_PACKAGE', 'node_modules/lib/package.json:1:3', 'not valid JSON');
  });

  it('finds a manifest in any letter case, and refuses a folder in its place', async () => {
    const files = { 'Autoload.JSON': { bundles: { BlogBundle: '' } } };
    const app = makeProject().install('blog', { exports: ['BlogBundle'], files });
    expect(await names(app)).to.eql(['BlogBundle']);
    app.install('shop', { files: { 'autoload.json/empty': '' } });
    await expectError(plan(app), 'READ_FAILED', 'node_modules/shop/autoload.json', 'a folder or a broken link');
  });

  it("says how to start an app that uses Plug'n'Play", async () => {
    await expectError(plan(makeProject({ '.pnp.cjs': '' })), 'PROJECT_NOT_FOUND', 'not active', 'yarn node');
  });

  it('names the path that "exports" leaves out', async () => {
    const app = makeProject({ 'autoload.json': { bundles: { 'lib/extra#LibBundle': '' } } });
    app.install('lib', { json: { exports: { '.': './index.js' } }, files: { 'extra.js': '' } });
    await expectError(plan(app), 'MODULE_NOT_FOUND', 'autoload.json:3', 'lib does not export "./extra"');
  });

  it('resolves a package that YAML names, or says that it is not installed', async () => {
    const app = makeProject().install('lib', { files: { 'extra.js': '' } });
    const resolve = (specifier) => resolveModule(new Reader(app.dir), specifier, '.');
    expect(resolve('lib/extra')).to.equal('node_modules/lib/extra.js');
    await expectError(() => resolve('@acme/gone/x'), 'MODULE_NOT_FOUND', '@acme/gone is not installed');
  });

  it('warns of a package that a manifest uses without depending on it', async () => {
    const app = makeProject().install('lib').install('blog', declaring('lib#LibBundle'));
    expect((await plan(app)).warnings.join()).to.include('It refers to lib without depending on it');
  });

  it("loads the app's version of a package that is installed twice, and warns", async () => {
    const app = makeProject()
      .install('lib', { version: '2.0.0' })
      .install('blog', declaring('lib#LibBundle', { json: { dependencies: { lib: '1' } } }))
      .install('lib', { at: 'node_modules/blog/node_modules/lib', as: null });
    expect((await plan(app)).warnings.join()).to.include('Version 2.0.0 is loaded, and 1.0.0 (a dependency of blog)');
  });

  describe('in the root of a pnpm workspace', () => {
    function workspace(yaml) {
      const app = makeProject({ 'pnpm-workspace.yaml': yaml });
      for (const name of ['blog', 'shop']) {
        app.install(name, declaring(`./index.js#${name}`, { exports: [name], at: `packages/${name}`, as: null }));
        app.link(`node_modules/${name}`, app.path('packages', name));
      }
      return app;
    }

    it('loads a linked package only if it is no member', async () => {
      expect(await names(workspace('packages: ["packages/*", "!packages/shop"]'))).to.eql(['shop']);
    });

    for (const [fault, yaml] of [
      ['a pattern that lacks its quotes', 'packages:\n  - packages/*\n  - **/tools\n'],
      ['a list that is not closed', 'onlyBuiltDependencies: ["a\npackages:\n  - packages/*\n'],
    ]) {
      it(`does not guess the members from a file with ${fault}`, async () => {
        await expectError(plan(workspace(yaml)), 'INVALID_YAML', /pnpm-workspace\.yaml:\d+/);
      });
    }
  });
});
