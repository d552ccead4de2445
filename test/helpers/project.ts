import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';

export const repoRoot = fileURLToPath(new URL('../..', import.meta.url)).replace(/[\\/]$/, '');

let scratch;

/** A new empty folder, deleted when the process ends. */
export function scratchDir(name = 'app') {
  if (!scratch) {
    scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'bundleboot-test-')));
    fs.chmodSync(scratch, 0o755);
    process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));
  }
  const parent = fs.mkdtempSync(join(scratch, 'p'));
  fs.chmodSync(parent, 0o755);
  fs.mkdirSync(join(parent, name), { recursive: true });
  return join(parent, name);
}

/** Runs a program to its end. Resolves with `{ status, signal, stdout, stderr }` whatever the status. */
export function run(command, args, { env = {}, ...options } = {}) {
  // Tests reach nothing but loopback, and reading extra certificates would add a third to each child's start-up.
  const inherited = Object.entries(process.env).filter(
    ([key]) => !/^(npm_|APP_ENV$|NODE_ENV$|NODE_EXTRA_CA_CERTS$)/i.test(key),
  );
  const settings = {
    timeout: 120_000,
    maxBuffer: 2 ** 26,
    ...options,
    env: { ...Object.fromEntries(inherited), ...env },
  };
  return new Promise((resolve) => {
    const child = execFile(command, args, settings, (_, stdout, stderr) =>
      resolve({ status: child.exitCode, signal: child.signalCode, stdout, stderr }),
    );
  });
}

/** An app in a real folder. */
export class Project {
  constructor(dir) {
    this.dir = dir;
  }

  path(...parts) {
    return join(this.dir, ...parts);
  }

  /** Writes `{ path: content }`; content that is neither text nor bytes is written as JSON. */
  write(files, under = '.') {
    for (const [name, content] of Object.entries(files)) {
      const file = this.path(under, name);
      fs.mkdirSync(dirname(file), { recursive: true });
      const raw = typeof content === 'string' || content instanceof Uint8Array;
      fs.writeFileSync(file, raw ? content : JSON.stringify(content, null, 2));
    }
    return this;
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  json(name) {
    return JSON.parse(this.read(name));
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  remove(name) {
    fs.rmSync(this.path(name), { recursive: true, force: true });
    return this;
  }

  link(name, target) {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.symlinkSync(target, this.path(name), 'junction');
    return this;
  }

  editPackageJson(edit) {
    const json = this.json('package.json');
    edit(json);
    return this.write({ 'package.json': json });
  }

  /**
   * Puts a package into `node_modules` (or `at`) and lists it under `as` in the app's `package.json` (`as: null` does
   * not). `exports` names empty classes for its entry point; they default to the manifest's bare names.
   */
  install(name, { manifest, exports, files = {}, json = {}, version = '1.0.0', as = 'dependencies', at } = {}) {
    const dir = at ?? `node_modules/${name}`;
    const classes = exports ?? Object.keys(manifest?.bundles ?? {}).filter((key) => /^[A-Z]\w*$/.test(key));
    this.remove(dir).write(
      {
        'package.json': { name, version, type: 'module', main: 'index.js', ...json },
        'index.js': classes.map((each) => `export class ${each} {}\n`).join(''),
        ...(manifest === undefined ? {} : { 'autoload.json': manifest }),
        ...files,
      },
      dir,
    );
    return as === null ? this : this.editPackageJson((app) => (app[as] = { ...app[as], [name]: version }));
  }

  uninstall(name) {
    return this.remove(`node_modules/${name}`).editPackageJson((app) => {
      delete app.dependencies?.[name];
      delete app.devDependencies?.[name];
    });
  }

  /** Lets the app import the built Bundleboot, and any of this repository's own dependencies. */
  linkBundleboot(...others) {
    for (const name of others) this.link(`node_modules/${name}`, join(repoRoot, 'node_modules', name));
    return this.link('node_modules/bundleboot', repoRoot);
  }

  /** Every file below a folder, as `{ path: text }`. */
  tree(under = '.') {
    if (!this.has(under)) return {};
    const entries = fs.readdirSync(this.path(under), { withFileTypes: true }).map((entry) => {
      const name = under === '.' ? entry.name : `${under}/${entry.name}`;
      return entry.isDirectory() ? this.tree(name) : entry.isFile() ? { [name]: this.read(name) } : {};
    });
    return Object.assign({}, ...entries);
  }

  node(args, options = {}) {
    return run(process.execPath, args, { cwd: this.dir, ...options });
  }

  /** Runs the built `bundleboot` command here. */
  cli(args, options = {}) {
    return this.node([join(repoRoot, 'dist/cli.js'), ...args], options);
  }
}

export function makeProject(files = {}, folderName = 'app') {
  const project = new Project(scratchDir(folderName));
  return project.write({ 'package.json': { name: 'app', version: '1.0.0', type: 'module' }, ...files });
}

/** Asserts that a promise or function fails with this code and a message that has all of `parts`. */
export async function expectError(attempt, code, ...parts) {
  let error;
  try {
    await (typeof attempt === 'function' ? attempt() : attempt);
  } catch (thrown) {
    error = thrown;
  }
  expect(error, `an error with the code ${code}`).to.be.an('error');
  expect(error.code, error.stack).to.equal(code);
  for (const part of parts) {
    if (part instanceof RegExp) expect(error.message).to.match(part);
    else expect(error.message).to.include(part);
  }
  return error;
}
