import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { findNpm, npmEnv } from './npm.js';
import { readJson } from './pack.js';
import { Registry } from './registry.js';
import { serve } from './serve.js';

export const examplesDir = fileURLToPath(new URL('..', import.meta.url));

export function publishExamples(registry) {
  for (const name of readdirSync(join(examplesDir, 'packages'))) {
    if (existsSync(join(examplesDir, 'packages', name, 'package.json')))
      registry.publish(join(examplesDir, 'packages', name));
  }
  return registry;
}

/** A copy of an example app, and a registry on loopback to install from. The scratch folder goes with the process. */
export class Sandbox {
  #scratch = realpathSync(mkdtempSync(join(tmpdir(), 'bundleboot-demo-')));
  #registry = new Registry();
  #env;
  #program;
  #flags;

  /** `program` runs the app and the `bundleboot` command: Node.js, Bun or Deno. */
  constructor(program = process.execPath) {
    const { name } = parse(program);
    this.#program = program;
    this.#flags = name === 'deno' ? ['run', '-A'] : [];
    /** How a user would type it. */
    this.runtime = [name, ...this.#flags];
  }

  async open(example, dir = join(this.#scratch, example)) {
    process.once('exit', () => rmSync(this.#scratch, { recursive: true, force: true, maxRetries: 5 }));
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
    if (!existsSync(join(examplesDir, '../dist/index.js')))
      throw new Error('Bundleboot is not built. Run "npm ci" first.');
    publishExamples(await this.#registry.start());
    const inherited = Object.entries(process.env).filter(
      ([key]) => !/^(npm_|APP_ENV$|NODE_ENV$|FORCE_COLOR$|GITHUB_WEBHOOK_SECRET$)/i.test(key),
    );
    this.#env = { ...Object.fromEntries(inherited), ...npmEnv(this.#registry.url, this.#scratch) };
    this.dir = dir;
    cpSync(join(examplesDir, example), dir, { recursive: true });
    return this;
  }

  /** Offers an example package under a new version number. */
  release(name, version) {
    const copy = join(this.#scratch, `${name}-${version}`);
    cpSync(join(examplesDir, 'packages', name), copy, { recursive: true });
    writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...readJson(copy, 'package.json'), version }));
    this.#registry.publish(copy);
  }

  /** Resolves with what the script printed, and rejects if it fails. */
  node(...args) {
    return this.#run(this.#program, [...this.#flags, ...args]);
  }

  npm(...args) {
    // The registry's port is of no use to a later install.
    return this.#run(process.execPath, [findNpm(), ...args, '--omit-lockfile-registry-resolved']);
  }

  serve(environment) {
    const env = { ...this.#env, APP_ENV: environment };
    return serve([...this.#flags, 'app.js'], { cwd: this.dir, env, program: this.#program });
  }

  async #run(program, args) {
    return (await promisify(execFile)(program, args, { cwd: this.dir, env: this.#env })).stdout;
  }
}
