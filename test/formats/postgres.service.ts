import { expect } from 'chai';
import { autoload } from '../helpers/autoload.js';
import { startPostgres } from '../helpers/postgres.js';
import { journalOf, openApp, readFixture } from './support.js';

describe('the PostgreSQL rows that format 1 stored', () => {
  let server;
  before(async () => (server = await startPostgres()));
  after(() => server?.stop());

  it('repeat no action, run the owed one once, and take an upgrade', async () => {
    await server.query(readFixture('v1/ledger.sql'));
    const app = openApp().remove('.bundleboot');
    const boot = () => autoload(app, 'dev', [], { ledger: server.url() }).postBoot();
    await boot();
    const blog = 'node_modules/@acme/blog-bundle/package.json';
    app.write({ [blog]: { ...app.json(blog), version: '2.0.0' } });
    await boot();
    expect(journalOf(app)).to.eql([
      'theme-bundle UpdatedPostBoot 1.1.0 1.0.0',
      '@acme/blog-bundle UpdatedPreBoot 2.0.0 1.0.0',
      '@acme/blog-bundle UpdatedPostBoot 2.0.0 1.0.0',
    ]);
  });
});
