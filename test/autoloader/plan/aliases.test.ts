import { expect } from 'chai';
import { autoload, bootNames, declaring } from '../../helpers/autoload.js';
import { boot, installActions, LEDGER } from '../../helpers/booting.js';
import { makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../../kernel/support.js';

const only = ['install', 'update', 'uninstall'];
const PRICES = {
  manifest: { bundles: { './index.js': '' } },
  json: { name: '@acme/prices' },
  files: {
    'index.js': 'export default class {}',
    'Resources/config/config.yml':
      'imports: [{ resource: "@PricesBundle/more.yml" }]\nprices: { currency: EUR, tax: 20 }',
    'more.yml': 'prices: { zones: [eu] }',
  },
};

describe('a package under an alias', () => {
  afterEach(cleanUp);

  it("gets its own config under the alias's key, and the app's under either", async () => {
    const project = makeProject({ 'config/config.yml': 'fork: { tax: 7 }\nprices: { zones: [us] }' }).install(
      'fork',
      PRICES,
    );
    project.install('a', declaring({ ABundle: { overrides: 'PricesBundle' } }));
    const { autoloader, bundles, config, warnings } = await boot(project);
    expect([bundles, warnings]).to.eql([['ForkBundle', 'ABundle'], []]);
    expect((await autoloader.getPlan()).bundles[0].configKey).to.equal('fork');
    expect(config.fork).to.eql({ zones: ['eu', 'us'], currency: 'EUR', tax: 7 });
    expect(config.prices).to.eql({ zones: ['eu', 'us'], currency: 'EUR', tax: 20 });
    const kernel = makeKernel({ project });
    await kernel.boot();
    expect(kernel.warnings).to.eql([]);
  });

  it('loads beside the real name if their bundles differ in name, each with its own config', async () => {
    const files = { ...PRICES.files, 'Resources/config/config.yml': 'prices: { zones: [eu] }' };
    const app = makeProject({ 'config/config.yml': 'prices: { zones: [us] }' });
    const { bundles, config } = await boot(
      app.install('fork', { ...PRICES, files }).install('@acme/prices', { ...PRICES, files }),
    );
    expect(bundles).to.eql(['PricesBundle', 'ForkBundle']);
    expect([config.prices.zones, config.fork.zones]).to.eql([['eu', 'us'], ['eu']]);
  });

  it('is one of two versions beside its real name, and is updated when it is the one left', async () => {
    const next = { only, version: '2.0.0', json: { name: 'blog' }, manifest: { bundles: { BlogBundle: '' } } };
    const app = installActions(installActions(makeProject(), 'blog', { only }), 'a-blog', next);
    app.install(
      'site',
      declaring({ SiteBundle: '', 'a-blog#BlogBundle': '' }, { json: { dependencies: { 'a-blog': '*' } } }),
    );
    const { autoloader, bundles, ran, routes, warnings } = await boot(app);
    expect([bundles, ran, routes]).to.eql([['BlogBundle', 'SiteBundle'], ['blog install'], ['/blog/1.0.0']]);
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.match(
      /^blog: It is installed twice.*1\.0\.0 \(as blog.* is loaded, and 2\.0\.0 \(as a-blog/,
    );
    expect((await autoloader.getPlan()).skipped).to.eql([
      { package: 'a-blog', reason: 'the same package is loaded as blog' },
    ]);
    expect(await boot(app.uninstall('blog'))).to.deep.include({ ran: ['a-blog update'], warnings: [] });
    expect((await boot(installActions(app, 'blog', { only }))).ran).to.eql(['blog update']);
    expect((await boot(app.uninstall('site').uninstall('a-blog'))).ran).to.eql([]);
  });

  it("wins as the app's own dependency, and loads beside the other if the app gives it a name", async () => {
    const files = { 'Resources/config/config.yml': 'blog: { tags: [shipped] }' };
    const app = makeProject()
      .install('site', declaring('SiteBundle', { json: { dependencies: { blog: '*' } } }))
      .install('blog', declaring('BlogBundle', { as: null, files }))
      .install('next', declaring('BlogBundle', { json: { name: 'blog' }, files }));
    expect((await autoload(app).getPlan()).bundles.map((each) => each.package)).to.eql(['next', 'site']);
    const { bundles, config } = await boot(
      app.write({ 'autoload.json': { bundles: { 'next#BlogBundle': { name: 'NextBundle' } } } }),
    );
    expect(bundles).to.eql(['BlogBundle', 'NextBundle', 'SiteBundle']);
    expect([config.blog.tags, config.next.tags]).to.eql([['shipped'], ['shipped']]);
  });

  it('is not uninstalled when it moves to another alias', async () => {
    const options = { only, ...PRICES };
    const app = installActions(makeProject(), 'fork', options);
    await boot(app);
    expect((await boot(installActions(app.uninstall('fork'), 'spoon', options))).ran).to.eql(['spoon install']);
  });
});

describe('an app with the name of a dependency', () => {
  it('has a ledger entry of its own', async () => {
    const app = makeProject({
      'package.json': { name: 'blog', version: '5.0.0', type: 'module' },
      'autoload.json': { bundles: { './own.js#AppBundle': '' }, actionManager: './own.js#Actions' },
      'own.js': 'export class AppBundle {} export class Actions {}',
    });
    expect((await boot(installActions(app, 'blog', { only }))).ran).to.eql(['blog install']);
    expect((await boot(app)).ran).to.eql([]);
    expect(app.json(LEDGER).environments.dev).to.have.keys('blog', 'blog (app)');
    expect(await bootNames(app)).to.eql(['BlogBundle', 'AppBundle']);
    expect((await boot(app.uninstall('blog'))).ran).to.eql(['blog uninstall']);
  });
});
