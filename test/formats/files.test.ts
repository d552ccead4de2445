import { expect } from 'chai';
import { parseCatalog } from '../../src/tools/packages/catalog/parse-catalog.js';
import { MailerDeliveryEvent, RemoteEvent } from '../../src/bundles/webhook/index.js';
import { checkVersion, EventCodec } from '../../src/bundles/webhook/queue/event-codec.js';
import { cleanUp, makeKernel } from '../kernel/support.js';
import { autoload } from '../helpers/autoload.js';
import { journalOf, openApp, readFixture } from './support.js';

const THEME = 'config/bundles/config/dev/theme-bundle.yml';

describe('what format 1 stored', () => {
  afterEach(cleanUp);

  it('keeps an edited copy in use, with its upgrade beside it, and repeats no action', async () => {
    const app = openApp();
    const published = app.tree('config/bundles');
    const autoloader = autoload(app);
    await autoloader.getBundles();
    expect(await autoloader.getConfig()).to.deep.include({
      blog: { title: 'Notes', drafts: true },
      theme: { color: 'red', columns: 2, width: 960, font: 'mono' },
    });
    expect((await autoloader.getRoutes()).map(({ path }) => path)).to.eql(['/blog']);
    expect(app.tree('config/bundles')).to.eql(published).and.have.property(`${THEME}.new`);
    expect(journalOf(app)).to.eql([]);
  });

  it('lets an untouched copy follow an upgrade', async () => {
    const app = openApp().write({
      'node_modules/@acme/blog-bundle/Resources/config/config.yml': 'blog: { title: New }',
    });
    await autoload(app).getBundles();
    expect(app.read('config/bundles/config/dev/@acme+blog-bundle.yml')).to.equal('blog: { title: New }');
  });

  it('has the shipped text that a merge starts from', async () => {
    const app = openApp();
    const { stdout, stderr } = await app.cli(['sync', '--merge', '--json']);
    expect(JSON.parse(stdout).merges, stderr).to.eql([{ package: 'theme-bundle', file: THEME, outcome: 'merged' }]);
    expect(app.read(THEME)).to.equal('theme:\n  color: blue\n  columns: 2\n  width: 960\n  font: mono\n');
    expect(app.has(`${THEME}.new`)).to.equal(false);
  });

  it('runs the owed post-boot actions, one from a kept package, and announces the owed events', async () => {
    // The kernel refuses that route, which has no controller.
    const app = openApp().remove('node_modules/@acme/blog-bundle/Resources/config/routing.yml');
    const heard = [];
    const boot = (container) =>
      container
        .get('event_dispatcher')
        .addListener('bundleboot.package_installed', (event) => heard.push(`${event.packageName} ${event.version}`));
    await makeKernel({ project: app, environment: 'dev', bundles: [{ boot }] }).boot();
    expect(journalOf(app)).to.eql([
      'forum-bundle UninstalledPostBoot 2.0.0',
      'theme-bundle UpdatedPostBoot 1.1.0 1.0.0',
    ]);
    expect(heard).to.eql(['@acme/blog-bundle 1.0.0', 'theme-bundle 1.1.0']);
  });

  it('uninstalls a package from its kept copy, with the dependency that left too', async () => {
    const app = openApp().uninstall('@acme/blog-bundle').uninstall('theme-bundle').remove('node_modules');
    await autoload(app).postBoot();
    expect(journalOf(app).filter((line) => line.startsWith('@acme/'))).to.eql([
      '@acme/blog-bundle UninstalledPreBoot 1.0.0',
      '@acme/blog-bundle UninstalledPostBoot 1.0.0',
    ]);
  });

  it('gives queued events their classes and fields back', () => {
    class OrderEvent extends RemoteEvent {
      static type = 'order';
    }
    const stored = JSON.parse(readFixture('v1/queued-events.json'));
    stored.forEach((each) => checkVersion(each));
    const [order, bounce] = stored.map((each) => new EventCodec(each.key, [OrderEvent]).read(each));
    const date = new Date('2026-01-02T03:04:05Z');
    expect(order).to.be.instanceOf(OrderEvent);
    expect({ ...order, link: order.link.href }).to.eql({
      name: 'paid',
      id: '17',
      payload: { $: 'Date', total: 12.5 },
      placed: date,
      link: 'https://example.com/orders/17',
      receipt: Buffer.from('é'),
      stock: new Map([[1n, new Set(['a'])]]),
      rate: NaN,
      coupon: undefined,
    });
    expect(bounce).to.be.instanceOf(MailerDeliveryEvent);
    expect(bounce).to.deep.include({
      name: 'bounce',
      recipient: 'ada@example.com',
      date,
      reason: 'Full',
      tags: ['news'],
    });
  });

  it('lists the entries of a catalog', () => {
    const { name, bundles, warnings } = parseCatalog(Buffer.from(readFixture('v1/catalog.json')), 'catalog.json');
    expect({ name, warnings }).to.eql({ name: 'Approved', warnings: [] });
    expect(bundles[0]).to.deep.include({
      package: '@acme/blog-bundle',
      version: '^1.2.0',
      description: 'Posts',
      license: 'MIT',
      keywords: ['cms'],
      requirements: { node: '>=20.19', peers: { fastify: '^5.0.0' } },
      recommends: ['theme-bundle'],
    });
    expect(bundles[1]).to.deep.include({ package: 'theme-bundle', version: '1.x', recommends: [] });
  });
});
