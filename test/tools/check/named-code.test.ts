import { expect } from 'chai';
import { makeProject } from '../../helpers/project.js';

const app = (more = {}) =>
  makeProject({
    'app.js': "import { Kernel } from 'bundleboot/kernel'; new Kernel().run();",
    'guard.js': 'export const guard = async () => {};',
    'limit.js': 'export const limit = 9;',
    'secret.js': "throw new Error('It ran.'); export const word = 1;",
    'config/config.yml': 'other: { word: !import ./secret.js#word }',
    'config/routing.yml': `bundles: { resource: ., type: bootstrap }
home: { path: /, fastify: { onRequest: ./guard.js#guard, bodyLimit: !import ./limit.js#limit, schema: {} } }`,
    ...more,
  }).linkBundleboot('fastify');

describe('code that config and routes name', () => {
  it('is shown unresolved, and goes into a build without being run', async () => {
    const project = app();
    const [routes, config] = await Promise.all([project.cli(['routes', '--json']), project.cli(['config'])]);
    expect(JSON.parse(routes.stdout).routes[0].fastify).to.eql({
      onRequest: ['./guard.js#guard'],
      bodyLimit: { '!import': './limit.js#limit' },
      schema: {},
    });
    expect(config.stdout).to.include('!import').and.include('./secret.js#word');
    expect((await project.cli(['build', '--env', 'prod'])).status).to.equal(0);
    for (const name of ['guard', 'limit', 'secret'])
      expect(project.read('bundleboot.prod.mjs')).to.match(new RegExp(`import.*${name}\\.js`));
    expect((await project.node(['app.js', 'debug:router'])).stdout).to.include('onRequest: ./guard.js#guard, schema');
  });

  it('is checked', async () => {
    const { status, stdout, stderr } = await app({ 'guard.js': '', 'limit.js': '', 'secret.js': '' }).cli(['check']);
    expect(status).to.not.equal(0);
    for (const name of ['guard', 'limit', 'word']) expect(stdout + stderr).to.include(`has no export "${name}"`);
  });
});
