import { delimiter, dirname, join } from 'node:path';
import { expect } from 'chai';
import { findNpm, npmEnv } from '../../examples/demo/npm.js';
import { Registry } from '../../examples/demo/registry.js';
import { Project, repoRoot, run, scratchDir } from './project.js';

const PATH = Object.keys(process.env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';

/**
 * A registry on loopback with the built Bundleboot, every package of this clone's `node_modules` and what a test
 * publishes. It answers from this process, so start children asynchronously: `spawnSync` would wait for ever.
 */
class TestRegistry extends Registry {
  #home = scratchDir('home');

  /** For a child process that runs a package manager: `npm`, `pnpm` and `yarn` are on its PATH, and use only this registry. */
  get env() {
    const home = this.#home;
    return {
      ...npmEnv(this.url, home),
      [PATH]: [join(repoRoot, 'node_modules/.bin'), dirname(process.execPath), process.env[PATH]].join(delimiter),
      // On a CI server, pnpm and Yarn would refuse to change a lock file.
      CI: 'false',
      NO_COLOR: '1',
      HOME: home,
      USERPROFILE: home,
      PNPM_HOME: join(home, 'pnpm'),
      XDG_CACHE_HOME: join(home, 'cache'),
      XDG_CONFIG_HOME: join(home, 'config'),
      XDG_DATA_HOME: join(home, 'data'),
      XDG_STATE_HOME: join(home, 'state'),
      YARN_NPM_REGISTRY_SERVER: this.url.slice(0, -1),
      YARN_UNSAFE_HTTP_WHITELIST: '127.0.0.1',
      YARN_GLOBAL_FOLDER: join(home, 'yarn'),
      YARN_ENABLE_TELEMETRY: 'false',
      YARN_ENABLE_HARDENED_MODE: 'false',
      YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
      YARN_HTTP_RETRY: '0',
    };
  }

  /** Publishes a package that is described as for `Project.install`: `{ manifest, exports, files, json, version }`. */
  publishPackage(name, options = {}) {
    const folder = new Project(scratchDir('source')).install(name, { ...options, at: 'package', as: null });
    return this.publish(folder.path('package'));
  }

  /** Runs real npm in a project or a folder, and fails the test if it fails. Resolves with `{ stdout, stderr }`. */
  npm(where, args, options = {}) {
    return this.#run(findNpm(), where, args, options);
  }

  pnpm(where, args, options = {}) {
    return this.#run(join(repoRoot, 'node_modules/pnpm/bin/pnpm.cjs'), where, args, options);
  }

  /** Yarn uses Plug'n'Play unless the project's `.yarnrc.yml` says `nodeLinker: node-modules`. */
  yarn(where, args, options = {}) {
    return this.#run(join(repoRoot, 'node_modules/@yarnpkg/cli-dist/bin/yarn.js'), where, args, options);
  }

  async #run(script, where, args, { env = {}, ...options }) {
    const settings = { cwd: where.dir ?? where, ...options, env: { ...this.env, ...env } };
    const result = await run(process.execPath, [script, ...args], settings);
    expect(result.status, `${script} ${args.join(' ')}\n${result.stdout}${result.stderr}`).to.equal(0);
    return result;
  }
}

/** Starts a registry with caches of its own. It keeps no process alive; `close()` stops it earlier. */
export function startRegistry() {
  return new TestRegistry().start();
}
