import { createServer } from 'node:http';
import { once } from 'node:events';
import { expect } from 'chai';
import { makeProject } from '../../helpers/project.js';

/** A server on loopback that keeps no process alive. */
export async function serve(handler) {
  const server = createServer(handler).on('connection', (socket) => socket.unref());
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

const logging = (method) =>
  `${method}(c) { console.log('noise'); appendFileSync(c.projectDir + '/actions.log', c.packageName + ' ${method}\\n'); }`;

/** Options for `publishPackage`: a bundle with config and actions that log. `members` replace those actions. */
export function bundle(name, { options = '', members = '', files, ...rest } = {}) {
  const methods = ['Installed', 'Updated', 'Uninstalled'].map((change) => logging(`package${change}PreBoot`));
  return {
    manifest: { bundles: { [name]: options }, actionManager: './actions.js#Actions' },
    files: {
      'actions.js': `import { appendFileSync } from 'node:fs';\nexport class Actions {\n${methods.join('\n')}\n${members}\n}`,
      'Resources/config/config.yml': `parameters: { ${name}: '${rest.version ?? '1.0.0'}' }\n`,
      ...files,
    },
    ...rest,
  };
}

export const appJson = (more = {}) => `${JSON.stringify({ name: 'app', private: true, ...more }, null, '\t')}\n`;

/** An app whose `bundleboot` command uses only this registry. */
export function makeApp(registry, json = {}, files = {}) {
  return withCommands(makeProject({ 'package.json': appJson(json), ...files }), registry);
}

export function withCommands(app, registry) {
  const attempt = (...args) => app.cli(args, { env: registry.env });
  return Object.assign(app, {
    attempt,
    async succeed(command, ...args) {
      const { status, stdout, stderr } = await attempt(command, '--json', ...args);
      expect(status, stdout + stderr).to.equal(0);
      return JSON.parse(stdout);
    },
    async fail(args, ...parts) {
      const { status, stderr } = await attempt(...args);
      expect(status, stderr).to.equal(1);
      for (const part of parts) expect(stderr).to.include(part);
    },
  });
}

/** All that a next boot rests on, apart from the caches. */
export function stateOf(app) {
  const isNoise = /\.bundleboot\/(?!state\/ledger)|actions\.log|node_modules\/\.|\.yarn\//;
  return Object.fromEntries(Object.entries(app.tree()).filter(([file]) => !isNoise.test(file)));
}

/** Removes the app's only bundle, `blog`, and asserts that it goes without a trace. */
export async function expectRemoval(app) {
  const report = await app.succeed('remove', '--', 'blog');
  expect(report.bundles).to.deep.equal([{ name: 'BlogBundle', package: 'blog', version: '1.0.0' }]);
  expect(app.read('actions.log')).to.equal('blog packageInstalledPreBoot\nblog packageUninstalledPreBoot\n');
  expect(Object.keys(app.tree('config'))).to.deep.equal(['config/bundles/lock.json']);
  expect(app.has('node_modules/blog')).to.equal(false);
}
