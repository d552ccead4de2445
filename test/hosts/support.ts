import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect } from 'chai';
import { blocksUnder } from '../docs/markdown.js';
import { makeProject, repoRoot, run, scratchDir } from '../helpers/project.js';
import { later } from '../kernel/support.js';

const programsDir = join(repoRoot, 'test/hosts/programs');

/** A file of one of the programs that `programs/package.json` lists. */
export function program(path) {
  const file = join(programsDir, 'node_modules', path);
  if (!fs.existsSync(file)) throw new Error(`${path} is missing. Run: npm ci --prefix test/hosts/programs`);
  return file;
}

/** Each runtime's program, and what stands before a script. */
export const RUNTIMES = {
  Bun: [program('bun/bin/bun.exe')],
  'Bun 1.3': [program('bun-1.3/bin/bun.exe')],
  Deno: [program(process.platform === 'win32' ? 'deno/deno.exe' : 'deno/deno'), 'run', '-A'],
};

const home = scratchDir('home');

// No program reports home, looks for updates or writes to the user's folders.
Object.assign(process.env, {
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  DENO_NO_UPDATE_CHECK: '1',
  DENO_DIR: join(home, 'deno'),
  BUN_ENABLE_CRASH_REPORTING: '0',
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0',
  BUN_INSTALL_CACHE_DIR: join(home, 'bun'),
  PM2_DISCRETE_MODE: 'true',
  PM2_DISABLE_VERSION_CHECK: 'true',
  PM2_HOME: join(home, 'pm2'),
  XDG_CONFIG_HOME: join(home, 'config'),
  NO_COLOR: '1',
});

const jsonOf = (dir) => JSON.parse(fs.readFileSync(join(dir, 'package.json'), 'utf8'));

/** Copies packages with all that they depend on. Through a link, a bundler would find this clone's optional peers. */
function copyPackages(names, root, from, to) {
  for (const name of names) {
    let dir = from;
    while (dir !== root && !fs.existsSync(join(dir, 'node_modules', name))) dir = dirname(dir);
    const source = join(dir, 'node_modules', name);
    const target = join(to, relative(root, source));
    if (!fs.existsSync(source) || fs.existsSync(target)) continue;
    fs.cpSync(source, target, { recursive: true, filter: (file) => !/(\.map|[\\/]node_modules)$/.test(file) });
    const { dependencies, optionalDependencies } = jsonOf(source);
    copyPackages(Object.keys({ ...dependencies, ...optionalDependencies }), root, source, to);
  }
}

/** An app with the built Bundleboot installed, and of its optional peers only those in `packages`. */
export function makeApp(files, { packages = ['fastify'], programs = [] } = {}) {
  const app = makeProject(files);
  const { files: shipped, dependencies } = jsonOf(repoRoot);
  for (const name of ['package.json', ...shipped]) {
    fs.cpSync(join(repoRoot, name), app.path('node_modules/bundleboot', name), { recursive: true });
  }
  copyPackages([...Object.keys(dependencies), ...packages], repoRoot, repoRoot, app.dir);
  for (const name of programs) app.link(`node_modules/${name}`, program(name));
  const names = ['bundleboot', ...packages];
  return app.editPackageJson((json) => (json.dependencies = Object.fromEntries(names.map((name) => [name, '*']))));
}

/** For a program that follows no link out of the app. */
export function copyPrograms(app, ...names) {
  copyPackages(names, programsDir, programsDir, app.dir);
  return app;
}

/** A local bundle with config, an install action and two routes. */
export const GREETING_BUNDLE = {
  'bundles/greeting/package.json': { name: 'greeting', version: '1.0.0', type: 'module', main: 'index.js' },
  'bundles/greeting/autoload.json': { bundles: { GreetingBundle: {} }, actionManager: './index.js#Actions' },
  'bundles/greeting/Resources/config/config.yml': 'greeting: { word: Hello }\n',
  'bundles/greeting/Resources/config/routing.yml': `
greet: { path: '/greet/{name}', methods: GET, controller: './index.js#greet' }
echo: { path: /echo, methods: POST, controller: './index.js#echo' }
`,
  'bundles/greeting/index.js': `
    import { appendFileSync } from 'node:fs';
    export class GreetingBundle {}
    export class Actions {
      packageInstalledPreBoot({ projectDir }) { appendFileSync(projectDir + '/actions.log', 'installed\\n'); }
    }
    export const greet = (request) => 'Hello, ' + request.params.name;
    export const echo = (request) => ({ got: request.body });`,
};

/** The files that a section of the docs prints. A comment in the first line of each names it. */
export function printedFiles(heading) {
  const blocks = blocksUnder('docs/hosts.md', heading).filter(({ language }) => language !== 'sh');
  return Object.fromEntries(blocks.map(({ code }) => [/^(?:\/\/|#) (\S+)/.exec(code)[1], code]));
}

export async function succeed(command, args, options) {
  const { status, stdout, stderr } = await run(command, args, options);
  expect(status, stdout + stderr).to.equal(0);
  return stdout + stderr;
}

/** Starts a server until the end of the test. Resolves once it has printed its URL. */
export function start(cwd, [command, ...args], env = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, APP_ENV: 'dev', ...env } });
  const closed = once(child, 'close');
  later(() => (child.kill(), closed));
  let output = '';
  return new Promise((resolve, reject) => {
    const collect = (text) => {
      const url = /http:\/\/127\.0\.0\.1:\d+(?=\D)/.exec((output += text))?.[0];
      if (url) resolve({ url });
    };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', collect);
    closed.then(() => reject(new Error(`It ended without listening:\n${output}`)), reject);
  });
}

export const textAt = async (url, options) => (await fetch(url, options)).text();
