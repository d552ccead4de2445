import { pathToFileURL } from 'node:url';
import { loadConfig } from '../../../src/autoloader/config/load-config.js';
import { Parameters } from '../../../src/autoloader/config/parameters.js';
import { Reader } from '../../../src/support/files/reader.js';
import { ContainerBuilder } from '../../../src/kernel/container/container-builder.js';
import { makeProject } from '../../helpers/project.js';

/** Records how it was made and called. */
const BOX = `export class Box {
  static made = 0;
  calls = [];
  constructor(...args) { this.args = args; Box.made++; }
  add(...args) { this.calls.push(args); }
  first() { return this.args[0]; }
  wrap(...args) { return new Box('wrapped', ...args); }
  stamp(other) { other.stamp = this.args[0]; }
  static create(...args) { return new this('created', ...args); }
}
export const make = (...args) => new Box('made', ...args);
export const seal = (box) => { box.sealed = true; };`;

/** A builder over a real project, whose `config/config.yml` is `yaml`. `packages` gives the config of each package. */
export async function setUp(yaml = '', { files = {}, env = {}, packages = {} } = {}) {
  const project = makeProject({ 'config/config.yml': yaml, 'box.js': BOX, ...files });
  const config = Object.entries(packages).map(([name, text]) => {
    const [root, original] = [`node_modules/${name}`, `node_modules/${name}/config.yml`];
    project.write({ [original]: text, [`${root}/package.json`]: { type: 'module' } });
    project.write({ [`${root}/own.js`]: `export class Own { from = '${name}'; }` });
    return { package: name, root, original, copy: `config/bundles/config/dev/${name}.yml`, edited: false };
  });
  const sources = { environment: 'dev', kernelDir: '.', config, routing: [], bundles: {} };
  const merged = await loadConfig(new Reader(project.dir), sources);
  const context = { environment: 'dev', debug: true, projectDir: project.dir, kernelDir: project.dir, env };
  const warnings: string[] = [];
  const load = (file, root = '.') => import(pathToFileURL(project.path(root, file)).href);
  const host = {
    projectDir: project.dir,
    importModule: load,
    derive: (_, compute) => compute(new Reader(project.dir)),
    warn: (message) => warnings.push(message),
  };
  return { builder: new ContainerBuilder(host, new Parameters(merged, context), merged), warnings, load };
}

export async function compile(yaml, options?) {
  return (await setUp(yaml, options)).builder.compile();
}
