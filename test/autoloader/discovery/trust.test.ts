import { symlinkSync } from 'node:fs';
import { expect } from 'chai';
import { autoload, bootNames, declaring } from '../../helpers/autoload.js';
import { expectError, makeProject, Project } from '../../helpers/project.js';

const needs = (...names) => ({ dependencies: Object.fromEntries(names.map((name) => [name, '*'])) });
const explosive = { manifest: '{ broken', files: { 'index.js': 'throw new Error("imported")' } };

describe('discovery', () => {
  it('finds a manifest with capitals in a package that an ordinary one leads to first', async () => {
    const capitals = (name) => ({ as: null, exports: [name], files: { 'Autoload.json': { bundles: { [name]: '' } } } });
    const project = makeProject()
      .install('a', { json: needs('allowed', 'shared') })
      .install('b', declaring('BBundle', { json: needs('shared') }))
      .install('shared', capitals('SharedBundle'))
      .install('allowed', capitals('AllowedBundle'))
      .editPackageJson((json) => (json.bundleboot = { allow: ['allowed'] }));
    expect(await bootNames(project)).to.have.members(['AllowedBundle', 'BBundle', 'SharedBundle']);
  });

  it('trusts dependencies of every kind, dependencies of bundles, local bundles and strays', async () => {
    const project = makeProject()
      .install(
        'a',
        declaring('ABundle', { json: { ...needs('@s/b'), peerDependencies: { c: '*' }, exports: './index.js' } }),
      )
      .install('@s/b', declaring('BBundle', { as: null, at: 'node_modules/a/node_modules/@s/b' }))
      .install('c', declaring('CBundle', { as: null }))
      .install('d', declaring('DBundle', { as: 'devDependencies' }))
      .install('e', declaring('EBundle', { as: 'optionalDependencies' }))
      .install('f', declaring('FBundle', { as: null, at: 'bundles/folder' }))
      .install('g', declaring('GBundle', { as: null }))
      .install('h', declaring('HBundle', { as: null, at: '../elsewhere' }))
      .write(
        { 'autoload.json': { bundles: { './i.mjs#IBundle': '' } }, 'i.mjs': 'export class IBundle {}' },
        'bundles/i',
      );
    project.link('node_modules/h', project.path('../elsewhere'));
    const autoloader = autoload(project);
    expect((await autoloader.getPlan()).bundles.map(({ name }) => name[0]).join('')).to.equal('BACDEFGHI');
    expect(await autoloader.getBundles()).to.have.length(9);
    expect(autoloader.warnings).to.eql([]);
  });

  it('skips a manifest that only an ordinary package brought, and says how to allow it', async () => {
    const project = makeProject()
      .install('ordinary', { json: needs('sneaky') })
      .install('sneaky', { as: null, json: needs('further'), ...explosive })
      .install('further', { as: null, ...explosive });
    const autoloader = autoload(project);
    expect(await autoloader.getBundles()).to.eql([]);
    expect((await autoloader.getPlan()).skipped.map((each) => each.package)).to.eql(['further', 'sneaky']);
    expect(autoloader.warnings).to.have.length(1);
    expect(autoloader.warnings[0]).to.match(/^sneaky: .*ordinary[^]*"allow"/);
  });

  it('warns of it too when that ordinary package was put into node_modules by hand', async () => {
    const project = makeProject()
      .install('ordinary', { as: null, json: needs('sneaky') })
      .install('sneaky', { as: null, ...explosive });
    expect((await autoload(project).getPlan()).warnings.join()).to.match(/^sneaky: .*ordinary/);
  });

  it('lets a package that is installed under an alias refer to itself', async () => {
    const json = { name: '@acme/blog', exports: { './admin': './index.js' } };
    const project = makeProject().install(
      'blog',
      declaring('@acme/blog/admin#AdminBundle', { json, exports: ['AdminBundle'] }),
    );
    expect(await bootNames(project)).to.eql(['AdminBundle']);
  });

  it('loads an untrusted package, and its dependencies, once it is allowed', async () => {
    const project = makeProject()
      .install('ordinary', { json: needs('@acme/deep') })
      .install(
        '@acme/deep',
        declaring('DeepBundle', { as: null, at: 'node_modules/ordinary/node_modules/@acme/deep', json: needs('x') }),
      )
      .install('x', declaring('XBundle', { as: null }));
    expect(await bootNames(project, 'dev', [], { allow: ['@acme/*'] })).to.eql(['DeepBundle', 'XBundle']);
  });

  it("trusts neither a bundle's dev dependency nor its optional peer", async () => {
    const json = {
      devDependencies: { dev: '*' },
      peerDependencies: { peer: '*' },
      peerDependenciesMeta: { peer: { optional: true } },
    };
    const project = makeProject()
      .install('a', declaring('ABundle', { json }))
      .install('dev', { as: null, at: 'node_modules/a/node_modules/dev', ...explosive })
      .install('ordinary', { json: needs('peer') })
      .install('peer', { as: null, ...explosive });
    expect(await bootNames(project)).to.eql(['ABundle']);
  });

  it('never reads or imports an excluded package, nor what only it pulled in', async () => {
    const project = makeProject()
      .install('@acme/old-debug', { json: needs('only-its', 'shared'), ...explosive })
      .install('only-its', { as: null, ...explosive })
      .install('shared', declaring('SharedBundle', { as: null }))
      .install(
        'site',
        declaring(
          { SiteBundle: '', NoisyBundle: '', '@acme/old-debug': '' },
          { json: needs('shared', '@acme/old-debug') },
        ),
      )
      .editPackageJson((json) => (json.bundleboot = { exclude: ['*-debug', 'Noisy*'] }));
    const autoloader = autoload(project);
    expect((await autoloader.getBundles()).map((each) => each.constructor.name)).to.eql(['SharedBundle', 'SiteBundle']);
    const { skipped, warnings } = await autoloader.getPlan();
    expect(skipped.map((each) => each.name ?? each.package)).to.eql([
      'NoisyBundle',
      'OldDebugBundle',
      '@acme/old-debug',
      'only-its',
    ]);
    expect(warnings).to.eql([]);
  });

  it('needs no package for a bundle that is off', async () => {
    const bundles = {
      SiteBundle: '',
      profiler: { environments: 'dev' },
      './gone.js#GoneBundle': { environments: 'dev' },
    };
    const project = makeProject().install('site', declaring(bundles, { json: { devDependencies: { profiler: '*' } } }));
    expect(await bootNames(project, 'prod')).to.eql(['SiteBundle']);
    await expectError(bootNames(project, 'dev'), 'MODULE_NOT_FOUND', 'profiler is not installed');
  });

  it("lets the app's own version of a package win, with a warning", async () => {
    const project = makeProject()
      .install('a', declaring({ ABundle: '', 'blog#BlogBundle': '' }, { json: needs('blog') }))
      .install('blog', declaring('BlogBundle', { version: '2.0.0', as: null, at: 'node_modules/a/node_modules/blog' }))
      .install('blog', declaring('BlogBundle'));
    const { bundles, warnings } = await autoload(project).getPlan();
    expect(bundles.map(({ name, version }) => `${name} ${version}`)).to.eql(['ABundle 1.0.0', 'BlogBundle 1.0.0']);
    expect(warnings.join()).to.match(/blog: .*1\.0\.0.* is loaded, and 2\.0\.0/);
  });

  it('refuses two bundles with one name, until the app renames one', async () => {
    const project = makeProject().install('a', declaring('BlogBundle')).install('b', declaring('BlogBundle'));
    await expectError(
      bootNames(project),
      'DUPLICATE_BUNDLE',
      'node_modules/a/autoload.json',
      'node_modules/b/autoload.json',
    );
    project.write({ 'autoload.json': { bundles: { 'b#BlogBundle': { name: 'NewsBundle' } } } });
    expect(await bootNames(project)).to.eql(['BlogBundle', 'NewsBundle']);
  });

  it("finds hoisted dependencies, and leaves a sibling workspace's alone", async () => {
    const root = makeProject({
      'package.json': { workspaces: ['packages/*'] },
      'packages/web/package.json': { name: 'web', ...needs('mine') },
      'packages/api/package.json': { name: 'api', devDependencies: { theirs: '*' } },
    })
      .install('mine', declaring('MineBundle', { as: null }))
      .install('theirs', declaring('TheirsBundle', { as: null }))
      .install('member', declaring('MemberBundle', { as: null, at: 'packages/member' }));
    for (const name of ['web', 'api', 'member']) root.link(`node_modules/${name}`, root.path('packages', name));
    expect(await bootNames(new Project(root.path('packages/web')))).to.eql(['MineBundle']);
    expect(await bootNames(root)).to.eql([]);
  });

  it('is stopped by no dangling or looping link, stray file or broken ordinary package', async () => {
    const project = makeProject({ 'node_modules/notes.txt': '', 'bundles/README.md': '' })
      .install('blog', declaring('BlogBundle'))
      .install('broken', { files: { 'package.json': '{' } });
    for (const folder of ['node_modules', 'bundles']) {
      symlinkSync(project.path('nowhere'), project.path(folder, 'dangling'));
      symlinkSync(project.path(folder, '@loop'), project.path(folder, '@loop'));
      project.link(`${folder}/up`, project.dir);
    }
    project.link('node_modules/blog/node_modules', project.path('node_modules'));
    expect(await bootNames(project)).to.eql(['BlogBundle']);
  });

  for (const folder of ['my app #1', '100% [new] (copy) {a,b}', 'prøjekt 日本']) {
    it(`works in a folder called "${folder}"`, async () => {
      const files = {
        'Resources/config/config.yml': 'imports: [{ resource: "more/*.yml" }]',
        'Resources/config/more/a.yml': 'blog: { dir: "%kernel.project_dir%" }',
      };
      const project = makeProject({}, folder).install('blog', declaring('BlogBundle', { files })).linkBundleboot();
      project.write({
        'app.js': `import { BundlesAutoloader } from 'bundleboot';
          const autoloader = new BundlesAutoloader(new URL('.', import.meta.url));
          console.log(JSON.stringify([(await autoloader.getBundles()).length, await autoloader.getConfig()]));`,
      });
      for (const boot of ['first', 'warm']) {
        const { stdout, stderr } = await project.node(['app.js']);
        expect(stdout, `${boot}: ${stderr}`).to.equal(`${JSON.stringify([1, { blog: { dir: project.dir } }])}\n`);
      }
    });
  }
});
