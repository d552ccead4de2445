import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { BundlesAutoloader } from '../../src/index.js';
import { Project, repoRoot, run } from './project.js';

export const BOOT_APP = join(repoRoot, 'test/helpers/boot-app.js');
export const LEDGER = '.bundleboot/state/ledger.json';
export const LOCK = 'config/bundles/lock.json';

export const METHODS = {
  install: 'packageInstalledPreBoot',
  installPost: 'packageInstalledPostBoot',
  update: 'packageUpdatedPreBoot',
  updatePost: 'packageUpdatedPostBoot',
  uninstall: 'packageUninstalledPreBoot',
  uninstallPost: 'packageUninstalledPostBoot',
};

/** `@acme/blog` has the bundle `BlogBundle`. */
export const bundleOf = (name) => `${basename(name)[0].toUpperCase()}${basename(name).slice(1)}Bundle`;

/** A package with a bundle, a config file and a route, which all tell its version. */
export function installBundle(project, name, { version = '1.0.0', bundle = {}, manifest, files, ...rest } = {}) {
  const key = basename(name);
  return project.install(name, {
    version,
    manifest: { bundles: { [bundleOf(name)]: bundle }, ...manifest },
    files: {
      'Resources/config/config.yml': `${key}:\n  title: Shipped\n  size: 10\n  colour: red\n  version: v${version}\n`,
      'Resources/config/routing.yml': `${key}:\n  path: /${key}/${version}\n`,
      ...files,
    },
    ...rest,
  });
}

let modules = 0;

/**
 * The same with an action manager. Each action ends by adding `<package> <action>` to a journal beside the project.
 * `code` is run before that; in it, `near(name)` is a file beside the project and `note(text)` adds a line.
 */
export function installActions(project, name, { only = Object.keys(METHODS), code = {}, head = '', ...rest } = {}) {
  // Node.js imports a path once, and some tests boot several times in one process.
  const module = `actions-${rest.version ?? '1.0.0'}-${++modules}.js`;
  const methods = only.map(
    (action) => `
  async ${METHODS[action]}(${action.endsWith('Post') ? 'container, ' : ''}context) {
    const near = (name) => join(context.projectDir, '..', name);
    const note = (text) => fs.appendFileSync(near('journal'), text + '\\n');
    ${code[action] ?? ''}
    note(context.packageName + ' ${action}');
  }`,
  );
  const source = `import fs from 'node:fs';\nimport { join } from 'node:path';\n${head}\nexport class Actions {${methods.join('')}\n}\n`;
  return installBundle(project, name, {
    ...rest,
    manifest: { actionManager: `./${module}#Actions`, ...rest.manifest },
    files: { [module]: source, ...rest.files },
  });
}

/** Code for an action that says it has started, and then blocks its event loop until `openGate()`. */
export const BLOCK_AT_GATE = `
  fs.writeFileSync(near('started.tmp'), String(process.pid));
  fs.renameSync(near('started.tmp'), near('started'));
  for (const end = Date.now() + 100_000; !fs.existsSync(near('gate')) && Date.now() < end; ) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  }`;

export const openGate = (project) => project.write({ '../gate': '' });

export async function until(condition) {
  for (const end = Date.now() + 100_000; !(await condition()); await sleep(20)) {
    if (Date.now() > end) throw new Error(`This never came true: ${condition}`);
  }
}

/** The id of the process that is blocked at the gate. */
export async function untilBlocked(project) {
  await until(() => project.has('../started'));
  return Number(project.read('../started'));
}

/** The journal's lines since the last call. */
export function takeJournal(project) {
  const lines = project.has('../journal') ? project.read('../journal').trimEnd().split('\n') : [];
  project.remove('../journal');
  return lines;
}

/** A whole boot in this process. `ran` is what it added to the journal. */
export async function boot(project, environment = 'dev', options = {}) {
  const warnings = [];
  const autoloader = new BundlesAutoloader(project.dir, environment, [], {
    ...options,
    onWarning: (message) => warnings.push(message),
  });
  const bundles = (await autoloader.getBundles()).map((bundle) => autoloader.describe(bundle).name);
  const config = await autoloader.getConfig();
  const routes = (await autoloader.getRoutes()).map(({ path }) => path);
  await autoloader.postBoot({ name: 'container' });
  return { autoloader, bundles, config, routes, warnings, ran: takeJournal(project) };
}

/** A whole boot in a new process. `through` is a command that starts Node.js, and `node` holds its options. */
export async function spawnBoot(project, { through = [], node = [], env, ...request } = {}) {
  const [command, ...args] = [...through, process.execPath, ...node, BOOT_APP, JSON.stringify(request)];
  const result = await run(command, args, { cwd: project.dir, env });
  return { ...result, ...(result.stdout === '' ? {} : JSON.parse(result.stdout)) };
}

/** Runs the command and expects an exit status. */
export async function cli(project, args, status = 0, options = {}) {
  const result = await project.cli(args.split(' '), options);
  expect(result.status, result.stdout + result.stderr).to.equal(status);
  return result;
}

/** A copy beside the project, so that both write to one journal. */
export function copyBeside(project, name) {
  fs.cpSync(project.dir, project.path('..', name), { recursive: true, verbatimSymlinks: true });
  return new Project(project.path('..', name));
}

/** Every path below a folder with its inode and times, to show that nothing was written. */
export function stamps(project, under = '.') {
  return ['.', ...fs.readdirSync(project.path(under), { recursive: true })].map((name) => {
    const { ino, mtimeMs, ctimeMs } = fs.lstatSync(project.path(under, name));
    return [name, ino, mtimeMs, ctimeMs].join(' ');
  });
}

export function edit(project, file, from, to) {
  expect(project.read(file)).to.include(from);
  return project.write({ [file]: project.read(file).replace(from, to) });
}

/** Runs git without the machine's own settings. */
export async function git(project, args, status = 0) {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  const env = { GIT_CONFIG_GLOBAL: project.path('../no-config'), GIT_CONFIG_NOSYSTEM: '1' };
  const result = await run('git', [...identity, ...args.split(' ')], { cwd: project.dir, env });
  if (status !== null) expect(result.status, result.stdout + result.stderr).to.equal(status);
  return result;
}

export async function commit(project) {
  if (!project.has('.git')) await git(project.write({ '.gitignore': 'node_modules\n' }), 'init -q -b main');
  await git(project, 'add -A');
  await git(project, 'commit -q --allow-empty -m step');
}
