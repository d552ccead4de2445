import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { cleanUp } from '../../kernel/support.js';
import { corpusDir } from '../../support/yaml/support.js';
import { mailgun, postmark, route, serveWebhooks } from './support.js';

const read = (name) => JSON.parse(readFileSync(join(corpusDir(), 'webhooks', name), 'utf8'));

describe("Mailgun's and Postmark's real payloads", () => {
  after(cleanUp);

  it('give the expected events, each once, although their ids repeat and each is sent twice', async () => {
    const expected = read('expected.json');
    // Symfony calls every suppression an unsubscribe. This one followed a hard bounce.
    Object.assign(expected['postmark/subscription_change.json'], { name: 'bounce', kind: 'mailer.delivery' });
    const app = await serveWebhooks({
      routing: { mailgun: route('mailgun'), postmark: route('postmark', 'user:pass') },
    });
    const files = Object.keys(expected);
    for (const file of [...files, ...files]) {
      const [key] = file.split('/');
      const request = key === 'mailgun' ? mailgun(read(file)['event-data']) : postmark(read(file));
      expect(await app.status(key, request), file).to.equal(200);
    }
    const seen = app.events.map(({ name, id, constructor, recipient }) => ({
      name,
      id,
      kind: constructor.type,
      recipient,
    }));
    expect(seen).to.have.length(16).and.eql(Object.values(expected));
    for (const { date } of app.events) expect(date.getUTCFullYear()).to.be.within(2018, 2024);
  });
});
