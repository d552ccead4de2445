import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { cleanUp, post, send, start } from '../kernel/support.js';
import { makeProject, repoRoot } from '../helpers/project.js';

const SHOP = `import { ActionManager, BundlebootError } from 'bundleboot';
import * as kernel from 'bundleboot/kernel';
import { Serializer } from 'bundleboot/serializer';
import * as webhook from 'bundleboot/webhook';

const { Bundle, Container, Event, EventDispatcher, HttpError, Kernel, Router } = kernel;
const seen = [];
/** What compiled TypeScript does with a decorator on a class. */
function decorate(Class, decorator) {
  const metadata = (Class[Symbol.metadata] ??= {});
  decorator(Class, { kind: 'class', name: Class.name, metadata, addInitializer: (run) => run.call(Class) });
  return Class;
}

export class Actions extends ActionManager {
  packageInstalledPostBoot(container) { seen.push('installed ' + container.has(Router)); }
}
class Price { cents = 150; }
class PriceNormalizer {
  getSupportedTypes() { return new Map([[Price, true]]); }
  normalize({ cents }) { return cents / 100; }
}
class OrderEvent extends webhook.RemoteEvent {}
class Parser extends webhook.AbstractRequestParser {
  getEventClasses() { return [OrderEvent]; }
  doParse({ body }, secret) {
    if (!webhook.safeEqual(body.secret, secret)) this.reject('Wrong.', 401);
    return new OrderEvent('order', '17', body);
  }
}
class Orders { consume(event) { seen.push('order ' + (event instanceof OrderEvent)); } }
class Stopper { handle(event) { seen.push('stopped'); event.stopPropagation(); } }
class Controller {
  static inject = [Router, Container, EventDispatcher, Kernel, Serializer];
  constructor(...services) { this.services = services; }
  async show() {
    const [router, container, events, app, serializer] = this.services;
    events.addListener('sale', () => seen.push('too late'), -1);
    await events.dispatch('sale', new Event());
    let error;
    try { container.get('nothing'); } catch (thrown) { error = thrown instanceof BundlebootError && thrown.code; }
    const isCopy = router.constructor !== Router;
    const text = serializer.serialize(new Price());
    return { isCopy, url: router.generate('shop'), environment: app.environment, error, text, price: new Price(), seen };
  }
}
export class ShopBundle extends Bundle {
  build(container) {
    if (process.env.BROKEN) throw new BundlebootError('INVALID_CONFIG', 'No till.', { fix: 'Buy one.' });
    container.register('shop.parser', Parser);
    container.register(decorate(Orders, webhook.AsRemoteEventConsumer('shop')));
    container.register(decorate(Stopper, kernel.AsEventListener('sale')));
    container.register(decorate(PriceNormalizer, kernel.AsTagged('serializer.normalizer')));
  }
  configureRoutes(routes) {
    routes.add('shop', '/shop', [Controller, 'show']);
    routes.add('gone', '/gone', () => { throw new HttpError(410, 'Sold out', { headers: { 'x-shop': 'closed' } }); });
  }
}`;

describe('a bundle with a second copy of Bundleboot', () => {
  let app, url;
  before(async () => {
    app = makeProject({
      'app.js': `import { Kernel } from 'bundleboot/kernel';\nnew Kernel().run();`,
      'autoload.json': {
        bundles: { 'bundleboot/webhook#WebhookBundle': '', 'bundleboot/serializer#SerializerBundle': '' },
      },
      'config/config.yml': { webhook: { routing: { shop: { service: 'shop.parser', secret: 'sesame' } } } },
    }).install('shop-bundle', {
      manifest: { bundles: { ShopBundle: '' }, actionManager: 'Actions' },
      json: { dependencies: { bundleboot: '*' } },
      files: { 'index.js': SHOP },
    });
    const copy = 'node_modules/shop-bundle/node_modules/bundleboot';
    for (const name of ['dist', 'package.json'])
      cpSync(join(repoRoot, name), app.path(copy, name), { recursive: true });
    app.linkBundleboot(...Object.keys(app.json(`${copy}/package.json`).dependencies));
    url = await start(app).until(/http:\/\/127\.0\.0\.1:\d+/);
  });
  after(cleanUp);

  it('has its actions, decorators, events, parser and normalizer work, and is given the services of its classes', async () => {
    const hook = async (secret) =>
      (await send(url, '/webhook/shop', post('application/json', JSON.stringify({ secret })))).status;
    expect([await hook('barley'), await hook('sesame')]).to.eql([401, 200]);
    expect((await send(url, '/shop')).json()).to.eql({
      isCopy: true,
      url: '/shop',
      environment: 'dev',
      error: 'SERVICE_NOT_FOUND',
      text: '1.5',
      price: 1.5,
      seen: ['installed true', 'order true', 'stopped'],
    });
  });

  it('answers with its HttpError', async () => {
    const { status, headers, text } = await send(url, '/gone');
    expect([status, headers['x-shop']]).to.eql([410, 'closed']);
    expect(text).to.include('Sold out');
  });

  it('fails the boot with its BundlebootError, without a stack trace', async () => {
    const { status, output } = await start(app, [], { BROKEN: '1' }).ended;
    expect(output).to.include('No till.\nFix: Buy one.').and.not.include('    at ');
    expect(status).to.equal(1);
  });
});
