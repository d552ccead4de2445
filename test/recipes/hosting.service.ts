import { expect } from 'chai';
import { build } from 'esbuild';
import { blocksUnder } from '../docs/markdown.js';
import { makeProject, Project, scratchDir } from '../helpers/project.js';
import { startRegistry } from '../helpers/registry.js';
import { cleanUp, serve } from '../kernel/support.js';

/** Prints the headers of one answer of a kernel, which is given `options`. */
const probe = (options = '{}', head = '') => `import { Kernel } from 'bundleboot/kernel';
${head}
const kernel = new (class extends Kernel {
  configureRoutes(routes) { routes.add('home', '/', ({ server }) => ({ jwt: typeof server.jwt })); }
})(${options});
kernel.listen({ port: 0, host: '127.0.0.1' }).then(async (url) => {
  const response = await fetch(url);
  console.log(JSON.stringify({ ...Object.fromEntries(response.headers), ...(await response.json()) }));
  await kernel.shutdown();
});`;

const NOSNIFF = { 'x-content-type-options': 'nosniff' };

describe('recipes', function () {
  this.timeout(120_000);
  afterEach(cleanUp);

  for (const [manager, verb, script] of [
    ['pnpm', ['exec'], ['exec', 'node']],
    ['yarn', [], ['node']],
  ]) {
    it(`are added, used and removed with ${manager}${manager === 'yarn' ? "'s Plug'n'Play" : ''}`, async () => {
      const registry = await startRegistry();
      const app = makeProject({ 'probe.js': probe(), ...(manager === 'yarn' && { 'yarn.lock': '' }) });
      const inApp = (...args) => registry[manager](app, args);
      await inApp('add', 'bundleboot', 'fastify');
      for (const name of ['helmet', 'jwt']) await inApp(...verb, 'bundleboot', 'add', `@fastify/${name}`);
      expect(app.json('package.json').bundleboot.recipes).to.eql(['@fastify/helmet', '@fastify/jwt']);
      expect(app.has('.pnp.cjs')).to.equal(manager === 'yarn');
      const answer = async () => JSON.parse((await inApp(...script, 'probe.js')).stdout);
      expect(await answer()).to.include({ ...NOSNIFF, jwt: 'object' });

      await inApp('remove', '@fastify/helmet');
      expect(await answer())
        .to.include({ jwt: 'object' })
        .and.not.include(NOSNIFF);
      expect(Object.keys(app.tree('config')).join()).not.to.include('helmet');
      registry.close();
    });
  }

  it('work in a build that is bundled into one file', async () => {
    const app = makeProject({
      'package.json': { type: 'module', dependencies: { '@fastify/helmet': '*' }, bundleboot: { recipes: true } },
      'probe.js': probe('{ build, environment: "prod" }', "import build from './built.mjs';"),
    }).linkBundleboot('fastify', '@fastify/helmet');
    const built = await app.cli(['build', '--env', 'prod', '--out', 'built.mjs']);
    expect(built.status, built.stderr).to.equal(0);
    const elsewhere = new Project(scratchDir());
    const options = { bundle: true, platform: 'node', logLevel: 'error', outfile: elsewhere.path('app.cjs') };
    await build({ entryPoints: [app.path('probe.js')], ...options });
    const { stdout, stderr } = await elsewhere.node(['app.cjs']);
    expect(stdout, stderr).to.include('"strict-transport-security"');
  });

  it("of one's own work as recipes.md prints one", async () => {
    const [manifest, config, settings] = blocksUnder('docs/recipes.md', /writing one/i);
    const files = [manifest, config].map(({ lead, code }) => [/^`(recipes\/\S+)`/m.exec(lead)[1], code]);
    const project = makeProject({
      ...Object.fromEntries(files),
      'package.json': { dependencies: { '@fastify/view': '*', ejs: '*' }, ...JSON.parse(settings.code) },
      'views/page.ejs': '<%= 6 * 7 %>',
    }).linkBundleboot('@fastify/view', 'ejs');
    const configureRoutes = (routes) => routes.add('page', '/', (_, reply) => reply.viewAsync('page.ejs'));
    expect(await (await serve({ project, configureRoutes })).text('/')).to.equal('42');
  });
});
