import { makeProject } from '../../helpers/project.js';

const SHOP = `import { appendFileSync, existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { AbstractRequestParser, RemoteEvent } from 'bundleboot/webhook';

class OrderEvent extends RemoteEvent {
  placed = new Date(86400000);
}
export class ShopParser extends AbstractRequestParser {
  getEventClasses() { return [OrderEvent]; }
  doParse({ body }) { return new OrderEvent('order', body.id, body); }
}
export class Orders {
  async consume(event) {
    if (existsSync('broken')) throw new Error('The shop is\\u001b closed.');
    if (event.id === process.env.SLOW_ID) {
      console.log('busy');
      await sleep(Number(process.env.SLOW_MS));
    }
    appendFileSync('consumed', \`\${event.id} \${event instanceof OrderEvent} \${event.placed?.getTime()}\\n\`);
  }
  audit(event) { appendFileSync('audited', event.id + '\\n'); }
}`;

/** An app as a user writes it. `consumed()` has a line for each event that its consumer has finished. */
export function makeShop(webhook = {}, name = 'shop') {
  const routing = { shop: { service: 'shop.parser', secret: 'unused' } };
  const tag = { name: 'remote_event.consumer', consumer: 'shop' };
  const services = {
    'shop.parser': { class: './shop.js#ShopParser' },
    'shop.orders': { class: './shop.js#Orders', tags: [tag, { ...tag, method: 'audit', priority: 1 }] },
  };
  const project = makeProject({
    'package.json': { name, type: 'module' },
    'autoload.json': { bundles: { 'bundleboot/webhook#WebhookBundle': '' } },
    'config/config.yml': { webhook: { routing, ...webhook }, services },
    'app.js': `import { Kernel } from 'bundleboot/kernel';\nnew Kernel().run();`,
    'shop.js': SHOP,
    consumed: '',
  }).linkBundleboot();
  return Object.assign(project, { consumed: () => project.read('consumed').split('\n').filter(Boolean) });
}
