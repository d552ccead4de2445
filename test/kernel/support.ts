import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { BundlesAutoloader } from '../../src/index.js';
import { Kernel } from '../../src/kernel/index.js';
import { makeProject } from '../helpers/project.js';

const cleanups = [];

/** For `afterEach`: stops what the test has started. */
export async function cleanUp() {
  for (const stop of cleanups.splice(0).reverse()) await stop();
}

export function later(stop) {
  cleanups.push(stop);
}

/** A kernel whose own bundles, warnings and log are at hand. `members` are methods that it overrides. */
export function makeKernel({
  project = makeProject(),
  bundles = [],
  environment = 'test',
  Base = Kernel,
  ...members
} = {}) {
  class AppKernel extends Base {
    warnings = [];
    logged = [];
    registerBundles() {
      const onWarning = (warning) => this.warnings.push(warning);
      const logged = this.logged;
      const quiet = new (class QuietBundle {
        boot(container) {
          container.get('fastify').addHook('onRequest', (req, reply, done) => {
            reply.log = Object.assign(reply.log, { error: (entry) => logged.push((entry.err ?? entry).message) });
            done();
          });
        }
      })();
      return new BundlesAutoloader(this.dir, this.environment, [quiet, ...bundles], { onWarning }).getBundles();
    }
  }
  Object.assign(AppKernel.prototype, members);
  const kernel = new AppKernel({ dir: project.dir, environment });
  later(() => kernel.shutdown());
  return kernel;
}

/** Sends a request as written: `fetch` would tidy up its path and refuse some headers. */
export function send(url, path, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { path, agent: false, ...options }, async (response) => {
      const bytes = Buffer.concat(await response.toArray().catch((error) => (reject(error), [])));
      const text = bytes.toString();
      resolve({ status: response.statusCode, headers: response.headers, bytes, text, json: () => JSON.parse(text) });
    });
    outgoing.on('error', reject).end(body);
  });
}

export const post = (type, body) => ({ method: 'POST', headers: { 'content-type': type }, body });

/** Starts a kernel on a free port. */
export async function serve(options) {
  const kernel = makeKernel(options);
  const url = await kernel.listen({ port: 0, host: '127.0.0.1' });
  const ask = (path, rest) => send(url, path, rest);
  return {
    kernel,
    url,
    ask,
    text: async (path, rest) => (await ask(path, rest)).text,
    events: kernel.container.get('event_dispatcher'),
  };
}

/** Serves routes given as `{ path: controller }`. */
export function serveRoutes(controllers, options = {}) {
  const configureRoutes = (routes) =>
    Object.entries(controllers).forEach(([path, each], n) => routes.add(`r${n}`, path, each));
  return serve({ configureRoutes, ...options });
}

/** Starts `app.js` as a process. `until(pattern)` waits for its output. */
export function start(project, args = [], env = {}) {
  const options = { cwd: project.dir, env: { ...process.env, APP_ENV: 'dev', HOST: '127.0.0.1', PORT: '0', ...env } };
  const child = spawn(process.execPath, ['app.js', ...args], options);
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk) => child.emit('output', (output += chunk)));
  const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, output }));
  later(() => child.kill('SIGKILL'));
  async function until(pattern) {
    while (!pattern.test(output)) {
      if (!Array.isArray(await Promise.race([once(child, 'output'), ended]))) throw new Error(`It ended:\n${output}`);
    }
    return pattern.exec(output)[0];
  }
  return { child, ended, until };
}
