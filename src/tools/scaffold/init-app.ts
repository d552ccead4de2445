import { lstatSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { decodeText } from '../../support/files/decode.js';
import { isMap } from '../../support/files/json-value.js';
import { joinPath, toProjectPath } from '../../support/files/project-path.js';
import { Reader } from '../../support/files/reader.js';
import { writeFailed } from '../../support/files/write-files.js';
import { dependenciesOf } from '../packages/wanted-package.js';
import { parsePackageJson, type PackageJson } from '../../autoloader/project/package-json.js';
import { addToPackageJson, type Addition } from '../add-to-json.js';
import { ignoreLocalEnv, LOCAL_ENV } from '../append-lines.js';
import { BOOTSTRAP_IMPORT, CONFIG, ENTRY, GITIGNORE, HOME_CONTROLLER, KERNEL_CONFIG, routing } from './app-template.js';
import { VERSIONS } from './versions.js';
import { asJson, writeNew, type Files } from './write-new.js';

export interface InitReport {
  created: string[];
  /** The keys that an existing `package.json` gained, such as `dependencies.fastify`. */
  added: string[];
  /** What is left for the user to add, since no file is overwritten. */
  todo: string[];
  /** What an existing `.gitignore` gained. */
  ignored?: string;
}

const indent = (text: string): string => text.trimEnd().replace(/^(?=.)/gm, '    ');

function nameForFolder(dir: string): string {
  const words = basename(dir)
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g);
  const name = words?.join('-').slice(0, 100) ?? 'app';
  // A package cannot depend on one of its own name.
  return Object.hasOwn(VERSIONS, name) ? `${name}-app` : name;
}

/** A folder without code, such as after `npm install bundleboot`. Any other may register its plugins by hand. */
function isNew(reader: Reader): boolean {
  return [...(reader.list('.') ?? [])].every(
    ([name, kind]) => /^\.|^node_modules$/.test(name) || (kind === 'file' && !/\.[cm]?[jt]sx?$/.test(name)),
  );
}

function planFiles(
  reader: Reader,
  json: PackageJson,
  kernelDir: string,
): { files: Files; todo: string[]; entry?: string; startsKernel?: string } {
  const has = (file: string): boolean =>
    lstatSync(resolve(reader.projectDir, file), { throwIfNoEntry: false }) !== undefined;
  const mentions = (file: string, pattern: RegExp): boolean =>
    pattern.test(decodeText(reader.read(file) ?? Buffer.alloc(0), { file }));
  const yamlNamed = (stem: string): string | undefined =>
    ['yml', 'yaml'].map((each) => joinPath(kernelDir, `config/${stem}.${each}`)).find(has);
  const extension = json.type === 'module' ? 'js' : 'mjs';
  const [entry, controller] = [`app.${extension}`, `src/home-controller.${extension}`];
  const files: Files = {};
  const todo: string[] = [];

  if (!has(entry)) files[entry] = ENTRY;
  else if (!(reader.read(entry)?.includes('bundleboot') ?? false)) {
    todo.push(
      `${entry} exists. Start the kernel there, or in another file:\n${indent(ENTRY.replace(/^\/\/.*\n/gm, ''))}`,
    );
  }
  if (yamlNamed('config') === undefined) {
    files[joinPath(kernelDir, 'config/config.yml')] = has(entry) ? CONFIG : CONFIG + KERNEL_CONFIG;
  }
  const routingFile = yamlNamed('routing');
  if (routingFile === undefined) {
    const getsHome = !has(entry) && !has(controller);
    files[joinPath(kernelDir, 'config/routing.yml')] = routing(getsHome ? controller : undefined);
    if (getsHome) files[controller] = HOME_CONTROLLER;
  } else if (!mentions(routingFile, /^[^#\n]*type["']?:\s*["']?bootstrap/m)) {
    todo.push(`Add the bundles' routes to ${routingFile}:\n${indent(BOOTSTRAP_IMPORT)}`);
  }
  if (!has('.gitignore') && isNew(reader)) files['.gitignore'] = GITIGNORE;
  const startsKernel = entry in files || reader.read(entry)?.includes('bundleboot/kernel') ? entry : undefined;
  return { files, todo, entry: entry in files ? entry : undefined, startsKernel };
}

/** Makes an app in `dir`, or adds to the project there what it lacks. `givenKernelDir` is relative to `dir`. */
export function initApp(dir: string, givenKernelDir: string | undefined): InitReport {
  const reader = new Reader(dir);
  const existing = reader.read('package.json');
  const fresh = { name: nameForFolder(dir), private: true, type: 'module', engines: { node: VERSIONS.node } };
  const json: PackageJson = existing ? parsePackageJson(existing, { file: 'package.json' }) : fresh;
  const setting =
    isMap(json.bundleboot) && typeof json.bundleboot.kernelDir === 'string' ? json.bundleboot.kernelDir : undefined;
  const kernelDir = toProjectPath(dir, resolve(dir, setting ?? givenKernelDir ?? '.'));
  const { files, todo, entry, startsKernel } = planFiles(reader, json, kernelDir);

  const additions: Addition[] = [];
  // Without a script of that name, "npm start" runs server.js.
  const hasStart = (isMap(json.scripts) && 'start' in json.scripts) || reader.kind('server.js') !== undefined;
  if (entry !== undefined && !hasStart) additions.push(['scripts', 'start', `node ${entry}`]);
  if (entry !== undefined && hasStart) {
    todo.push(
      `"npm start" is left as it is. "node ${entry}" starts the kernel. To serve it from Express or Fastify, mount kernel.middleware() or kernel.plugin() there.`,
    );
  }
  if (startsKernel !== undefined && !(isMap(json.scripts) && 'dev' in json.scripts)) {
    additions.push(['scripts', 'dev', 'bundleboot dev']);
  }
  for (const name of ['bundleboot', 'fastify'] as const) {
    if (!(name in dependenciesOf(json))) additions.push(['dependencies', name, VERSIONS[name]]);
  }
  if (setting === undefined && kernelDir !== '.') additions.push(['bundleboot', 'kernelDir', kernelDir]);
  if (startsKernel !== undefined && !(isMap(json.bundleboot) && 'entry' in json.bundleboot)) {
    additions.push(['bundleboot', 'entry', startsKernel]);
  }
  if (isNew(reader) && !(isMap(json.bundleboot) && 'recipes' in json.bundleboot)) {
    additions.push(['bundleboot', 'recipes', true]);
  }

  const text = addToPackageJson(existing?.toString() ?? asJson(fresh), additions);
  const created = existing ? files : { 'package.json': text, ...files };
  writeNew(dir, created);
  try {
    if (existing && additions.length > 0) writeFileSync(join(dir, 'package.json'), text);
  } catch (cause) {
    throw writeFailed('package.json', cause);
  }
  const added = existing ? additions.map(([section, key]) => `${section}.${key}`) : [];
  const ignores = reader.kind('.gitignore') === 'file' && ignoreLocalEnv(dir);
  return { created: Object.keys(created), added, todo, ...(ignores && { ignored: LOCAL_ENV }) };
}
