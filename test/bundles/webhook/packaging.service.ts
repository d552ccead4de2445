import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { bundleApp, mustRun } from '../../tools/build/support.js';
import { cleanUp, later, send, start } from '../../kernel/support.js';
import { makeProject, repoRoot } from '../../helpers/project.js';
import { makeRedis } from '../../helpers/redis.js';
import { eventually, github, SECRET } from './support.js';

const SOURCE = `import { Kernel } from 'bundleboot/kernel';
import { WebhookBundle } from 'bundleboot/webhook';
import build from './bundleboot.dev.mjs';
class App extends Kernel {
  static tags = [{ name: 'remote_event.consumer', consumer: 'github' }];
  registerBundles() { return [new WebhookBundle()]; }
  configureContainer(container, loader) {
    const github = { service: 'webhook.parser.github', secret: '${SECRET}' };
    loader.configure('webhook', { routing: { github }, queue: process.env.QUEUE });
  }
  consume(event) { console.log('consumed', event.name); }
}
new App({ build }).run();`;

/** An app with a copy of Bundleboot, which unlike a link cannot see this repository's other packages. */
function installed(...peers) {
  const project = makeProject({ 'app.js': SOURCE });
  for (const name of ['dist', 'schema', 'package.json']) {
    cpSync(join(repoRoot, name), project.path('node_modules/bundleboot', name), { recursive: true });
  }
  const { dependencies } = project.json('node_modules/bundleboot/package.json');
  for (const name of [...Object.keys(dependencies), 'fastify', ...peers]) {
    project.link(`node_modules/${name}`, join(repoRoot, 'node_modules', name));
  }
  return project;
}

async function bundled(project) {
  await mustRun(project.cli(['build', '--entry', 'app.js']));
  return (await bundleApp(project, { minify: true })).write({ 'package.json': { name: 'app' } });
}

async function push(app, env) {
  const server = start(app, [], env);
  const url = await server.until(/http:\/\/127\.0\.0\.1:\d+/);
  await eventually(async () => (await send(url, '/webhook/github', await github({}))).status === 200);
  return server;
}

describe("the queue's optional peers", () => {
  afterEach(cleanUp);

  it('are not needed to bundle or run an app without a queue, and with one the error says what to install', async () => {
    const redis = await makeRedis();
    const env = { QUEUE: redis.url };
    const app = await bundled(installed());
    const [server, ...failures] = await Promise.all([
      push(app),
      app.node(['app.js'], { env }),
      installed('bullmq').write({ 'bundleboot.dev.mjs': 'export default undefined' }).node(['app.js'], { env }),
    ]);
    await server.until(/consumed push/);
    for (const { status, stderr } of failures) {
      expect(stderr).to.include('npm install bullmq ioredis');
      expect(status).to.equal(1);
    }
  });

  it('work in an app that esbuild has bundled', async () => {
    const redis = await makeRedis();
    later(() => redis.stop());
    const [app] = await Promise.all([bundled(installed('bullmq', 'ioredis')), redis.start()]);
    const worker = start(app, ['webhook:consume'], { QUEUE: redis.url });
    await push(app, { QUEUE: redis.url });
    expect(await worker.until(/consumed \w+/)).to.equal('consumed push');
  });
});
