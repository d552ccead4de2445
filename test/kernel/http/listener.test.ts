import dns from 'node:dns';
import { once } from 'node:events';
import { connect } from 'node:net';
import { expect } from 'chai';
import { until } from '../../helpers/booting.js';
import { makeProject } from '../../helpers/project.js';
import { cleanUp, later, makeKernel, send } from '../support.js';

describe('listening on localhost, which has two addresses', () => {
  afterEach(cleanUp);

  /** Resolves with the URL of the second address. Few machines' hosts files have one that every test can count on. */
  async function listen(test, kernel) {
    if (process.platform === 'darwin') test.skip();
    const { lookup } = dns;
    later(() => (dns.lookup = lookup));
    const both = ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }));
    dns.lookup = (host, options, done) =>
      host === 'localhost' && options.all
        ? done(null, both)
        : lookup(host.replace('localhost', '127.0.0.1'), options, done);
    return (await kernel.listen({ port: 0, host: 'localhost' })).replace('localhost', '127.0.0.2');
  }

  it('finishes a request to the second, takes no new one, and closes an unused connection', async function () {
    let answer;
    const configureRoutes = (routes) => routes.add('slow', '/', () => new Promise((resolve) => (answer = resolve)));
    const kernel = makeKernel({ configureRoutes });
    const url = await listen(this, kernel);
    const unused = connect(new URL(url).port, '127.0.0.2').on('error', () => {});
    later(() => unused.destroy());
    const asked = send(url, '/');
    await until(() => answer);
    const stopped = kernel.shutdown();
    await once(unused, 'close');
    expect(await send(url, '/').catch((error) => error.code)).to.equal('ECONNREFUSED');
    answer('done');
    expect((await asked).text).to.equal('done');
    await stopped;
    expect(kernel.warnings).to.eql([]);
  });

  it('cuts off a request to the second when time runs out', async function () {
    let isAsked = false;
    const kernel = makeKernel({
      project: makeProject({ 'config/config.yml': 'kernel: { shutdown_timeout: 0.05 }' }),
      configureRoutes: (routes) => routes.add('endless', '/', () => new Promise(() => (isAsked = true))),
    });
    const asked = send(await listen(this, kernel), '/').catch((error) => error.code);
    await until(() => isAsked);
    await kernel.shutdown();
    expect(await asked).to.equal('ECONNRESET');
  });
});
