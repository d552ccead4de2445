import { stringify } from 'yaml';
import { makeProject } from '../helpers/project.js';
import { copyBundleboot, report } from './generate.js';
import { takeTurns, timeProcess } from './measure.js';
import { ratio } from './report.js';

const ROUTES = Array.from({ length: 50 }, (_, index) => `/things${index}/:id`);

/** The options of each plugin, by its name in the scope `@fastify`. */
const PLUGINS = {
  compress: {},
  cookie: {},
  cors: { origin: false },
  etag: {},
  formbody: {},
  helmet: {},
  jwt: { secret: 'for the benchmark alone' },
  multipart: {},
  'rate-limit': { max: 100 },
  sensible: {},
  swagger: { openapi: {} },
};
const names = Object.keys(PLUGINS);
const variable = (name) => name.replace('-', '_');

/** Both sides count the routes that a plugin gets to see, and end as soon as they listen. */
const ending = (app) => `${report(`${app}.listed.size`)}process.exit();`;
const COUNTER = `export default function counter(app, options, done) {
  app.decorate('listed', new Set());
  app.addHook('onRoute', ({ url }) => void (url.startsWith('/things') && app.listed.add(url)));
  done();
}
counter[Symbol.for('skip-override')] = true;`;

function generateApp() {
  const packages = names.map((name) => `@fastify/${name}`);
  const route = (url, index) => [
    `thing${index}`,
    { path: url.replace(':id', '{id}'), methods: ['GET'], controller: './things.js#show' },
  ];
  const app = makeProject({
    'package.json': {
      name: 'bench',
      type: 'module',
      dependencies: Object.fromEntries([...packages, 'fastify', 'bundleboot'].map((name) => [name, '*'])),
    },
    'autoload.json': { bundles: Object.fromEntries([...packages, './counter.js'].map((name) => [name, ''])) },
    'config/config.yml': stringify(Object.fromEntries(names.map((name) => [variable(name), PLUGINS[name]]))),
    'config/routing.yml': stringify(Object.fromEntries(ROUTES.map(route))),
    'counter.js': COUNTER,
    'things.js': 'export const show = (request) => ({ id: request.params.id });',
    'kernel.js': `import { Kernel } from 'bundleboot/kernel';
const kernel = new Kernel({ environment: 'prod' });
await kernel.listen({ host: '127.0.0.1', port: 0 });
${ending("kernel.container.get('fastify')")}`,
    'fastify.js': `import fastify from 'fastify';
${names.map((name) => `import ${variable(name)} from '@fastify/${name}';`).join('\n')}
import counter from './counter.js';
import { show } from './things.js';
const app = fastify();
${names.map((name) => `await app.register(${variable(name)}, ${JSON.stringify(PLUGINS[name])});`).join('\n')}
await app.register(counter);
${ROUTES.map((url) => `app.get('${url}', show);`).join('\n')}
await app.listen({ host: '127.0.0.1', port: 0 });
${ending('app')}`,
  });
  return copyBundleboot(app);
}

/** An app of real plugins, from the start of its process until it listens. */
export async function plugins({ rounds }) {
  const app = generateApp();
  const time = (file) => () => timeProcess(app, file, ROUTES.length);
  const { kernel, fastify } = await takeTurns(rounds, { kernel: time('kernel.js'), fastify: time('fastify.js') });
  return {
    [`${names.length} plugins, ${ROUTES.length} routes`]: { 'Warm kernel / plain Fastify': ratio(kernel, fastify) },
  };
}
