import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { makeProject, repoRoot } from '../helpers/project.js';

const ORDINARY = 1500;
const DIRECT = 50;

const range = (length) => Array.from({ length }, (_, index) => index);
const id = (n) => String(n).padStart(4, '0');

/** Bundles override one another in runs of ten, against the order of their names. */
const overridden = (n) => (n % 10 === 9 ? Math.max(n - 10, 0) : n + 1);
const hasOverride = (n) => n !== 9;

const settingsOf = (n) => ({ title: `Bundle ${n}`, per_page: 10, tags: ['a', 'b'] });

/** One package that is a Bundleboot bundle and an Egg plugin, with the same override, config and route in both forms. */
function bundleFiles(n) {
  const name = `B${id(n)}Bundle`;
  const after = hasOverride(n) ? id(overridden(n)) : 'none';
  const route = `/b${id(n)}/items/:id`;
  return {
    'package.json': {
      name: `bundle-${id(n)}`,
      version: '1.0.0',
      type: 'module',
      main: 'index.js',
      eggPlugin: { name: `b${id(n)}`, optionalDependencies: [`b${after}`] },
    },
    'index.js': `export class ${name} { boot() {} }\nexport const show = (request) => ({ id: request.params.id });\n`,
    'autoload.json': { bundles: { [name]: { overrides: [`B${after}Bundle`] } } },
    'Resources/config/config.yml': `b${id(n)}:\n  title: Bundle ${n}\n  per_page: 10\n  tags: [a, b]\n`,
    'Resources/config/routing.yml': `b${id(n)}_show:\n  path: ${route.replace(':id', '{id}')}\n  methods: [GET]\n  controller: ./index.js#show\n`,
    'config/config.default.js': `export default ${JSON.stringify({ [`b${id(n)}`]: { ...settingsOf(n), route } })};\n`,
  };
}

/** The same bundle for `@fastify/autoload`. */
function pluginFile(n) {
  const meta = { name: `b${id(n)}`, dependencies: hasOverride(n) ? [`b${id(overridden(n))}`] : [] };
  return `export default async function plugin(app, options) {
  app.loaded.push(options.title);
  app.get('/b${id(n)}/items/:id', (request) => ({ id: request.params.id }));
}
plugin[Symbol.for('skip-override')] = true;
plugin[Symbol.for('plugin-meta')] = ${JSON.stringify(meta)};
export const autoConfig = ${JSON.stringify(settingsOf(n))};
`;
}

/** Every side ends by printing how much of each kind of work it did, and its peak memory. */
export const report = (...counts) =>
  `console.log(JSON.stringify({ counts: [${counts}], memory: process.resourceUsage().maxRSS }));\n`;

const autoloaderSide = (head, options) => `import { BundlesAutoloader } from 'bundleboot';
${head}
const autoloader = new BundlesAutoloader(import.meta.dirname, 'prod', [], ${options});
const [bundles, config, routes] = [await autoloader.getBundles(), await autoloader.getConfig(), await autoloader.getRoutes()];
${report('bundles.length', 'Object.keys(config).length', 'routes.length')}`;

function sides(numbers) {
  return {
    'imports.js': [
      ...numbers.map((n) => `import { B${id(n)}Bundle } from 'bundle-${id(n)}';`),
      `const bundles = [${numbers.map((n) => `new B${id(n)}Bundle()`)}];`,
      report('bundles.length'),
    ].join('\n'),
    'autoloader.js': autoloaderSide('', '{}'),
    'built.js': autoloaderSide("import build from './bundleboot.prod.mjs';", '{ build }'),
    'config/plugin.js': `export default ${JSON.stringify(Object.fromEntries(numbers.map((n) => [`b${id(n)}`, { package: `bundle-${id(n)}` }])))};`,
    'egg.js': `import { EggCore } from '@eggjs/core';
class App extends EggCore { get [Symbol.for('egg#eggPath')]() { return import.meta.dirname + '/framework'; } }
const { loader } = new App({ baseDir: import.meta.dirname, type: 'application', env: 'prod' });
await loader.loadPlugin();
await loader.loadConfig();
${report('loader.orderPlugins.length', 'Object.values(loader.config).filter((section) => section.route).length')}`,
    'framework/package.json': { name: 'framework' },
    'kernel.js': `import { Kernel } from 'bundleboot/kernel';
const kernel = new Kernel({ environment: 'prod' });
await kernel.boot();
if (process.argv[2]) console.log(await kernel.listen({ port: 0 }));
else ${report('kernel.router.routes.length')}`,
    'fastify-autoload.js': `import autoload from '@fastify/autoload';
import fastify from 'fastify';
const app = fastify().decorate('loaded', []);
await app.register(autoload, { dir: import.meta.dirname + '/plugins' }).ready();
${report('app.loaded.length', "app.loaded.filter((title) => app.hasRoute({ method: 'GET', url: `/b${title.slice(7).padStart(4, '0')}/items/:id` })).length")}`,
    'fastify.js': `import fastify from 'fastify';
const app = fastify();
${numbers.map((n) => `app.get('/b${id(n)}/items/:id', (request) => ({ id: request.params.id }));`).join('\n')}
console.log(await app.listen({ host: '127.0.0.1', port: 0 }));
`,
  };
}

/** Installs the built Bundleboot as a package manager would, with this repository's dependencies in reach. */
export function copyBundleboot(app) {
  const { files } = JSON.parse(readFileSync(join(repoRoot, 'package.json'), 'utf8'));
  for (const name of [...files, 'package.json'])
    cpSync(join(repoRoot, name), app.path('node_modules/bundleboot', name), { recursive: true });
  return app.link('../node_modules', join(repoRoot, 'node_modules'));
}

/** An app with `size` bundles among ordinary packages, and an entry file for each side of each comparison. */
export async function generateApp(size) {
  const numbers = range(size);
  const listed = (names) => Object.fromEntries(names.map((name) => [name, '*']));
  const direct = [...numbers.map((n) => `bundle-${id(n)}`), ...range(DIRECT).map((n) => `ordinary-${n}`), 'bundleboot'];
  const app = makeProject({
    'package.json': { name: 'bench', type: 'module', dependencies: listed(direct) },
    ...sides(numbers),
  });
  for (const n of range(ORDINARY)) {
    const children =
      n < DIRECT ? range(ORDINARY / DIRECT - 1).map((step) => `ordinary-${n + DIRECT * (step + 1)}`) : [];
    app.install(`ordinary-${n}`, {
      as: null,
      json: { dependencies: listed(children) },
      files: { 'README.md': 'Ordinary.\n' },
    });
  }
  for (const n of numbers)
    app.write(bundleFiles(n), `node_modules/bundle-${id(n)}`).write({ [`plugins/b${id(n)}.js`]: pluginFile(n) });
  copyBundleboot(app);

  const { status, stderr } = await app.cli(['build', '--env', 'prod']);
  if (status !== 0) throw new Error(stderr);
  await build({
    entryPoints: [app.path('built.js')],
    outfile: app.path('../bundled/app.mjs'),
    bundle: true,
    platform: 'node',
    format: 'esm',
    // These peers are in reach here, but the app does not have them.
    external: ['pg'],
  });
  return app;
}
