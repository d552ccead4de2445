import { posix } from 'node:path';
import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { decodeText } from '../../support/files/decode.js';
import { MAX_YAML_BYTES } from '../../support/files/limits.js';
import { joinPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';
import type { PackageFile, Sources } from './sources.js';
import { canonicalEnvironment, isDebugEnvironment } from '../project/environment.js';
import { readSimpleYaml } from '../../support/yaml/simple-yaml.js';
import { newAliasBudget, type YamlNode } from '../../support/yaml/yaml-node.js';

/** The package that a path lies in; the app has no name here. */
export interface Owner {
  package?: string;
  root: string;
}

/** A config or routing file. All paths are project paths. */
export interface YamlFile extends Owner {
  /** The same by whichever path the file is reached. */
  id: string;
  /** Named as the source of its values. */
  name: string;
  /** What is really read, and named in errors. */
  path: string;
  /** Where its relative imports resolve from. */
  dir: string;
}

const INSTALLED_PACKAGE = /(?:^|\/)node_modules\/((?:@[^/]+\/)?[^/@.][^/]*)$/;
const LONG_NAMES = new Map([
  ['dev', 'development'],
  ['prod', 'production'],
]);

/** The app's `<stem>.yml` and its `<stem>_<env>.yml`, as far as they exist. */
export function findAppFiles(reader: Reader, sources: Sources, stem: string): { base: string[]; specific: string[] } {
  const existing = (name: string): string[] =>
    ['yml', 'yaml']
      .map((extension) => joinPath(sources.kernelDir, 'config', `${name}.${extension}`))
      .filter((path) => reader.kind(path) === 'file');
  const spellings = [sources.environment, LONG_NAMES.get(sources.environment) ?? []].flat();
  return { base: existing(stem), specific: spellings.flatMap((name) => existing(`${stem}_${name}`)) };
}

/**
 * The app's files that have a name which other frameworks load by themselves. Outside `dev` and `test`, a warm boot
 * does not look whether one has appeared.
 */
export function findLookalikes(reader: Reader, { kernelDir, environment }: Sources, stems: string[]): string[] {
  return stems
    .flatMap((stem) => ['yml', 'yaml'].map((extension) => joinPath(kernelDir, 'config', `${stem}.${extension}`)))
    .filter((path) => isDebugEnvironment(environment) || reader.minor(() => reader.kind(path)) !== undefined)
    .filter((path) => reader.kind(path) === 'file');
}

/** Where a node was written, for an error. */
export function placeIn(file: YamlFile, { line, column }: YamlNode): Place {
  return { package: file.package, file: file.path, line, column };
}

export function unknownTag(file: YamlFile, node: YamlNode, hint = ''): BundlebootError {
  const details = { ...placeIn(file, node), fix: 'Remove the tag, or put quotes around text that starts with "!".' };
  return new BundlebootError('INVALID_YAML', `The tag "${node.tag}" is not known here.${hint}`, details);
}

/** The YAML files of one load. Knows that an original and its copy are one file, and whose a file is. */
export class YamlFiles {
  readonly reader: Reader;
  readonly sources: Sources;
  readonly #published = new Map<string, PackageFile>();
  /** By the folder that holds their files. */
  readonly #packages = new Map<string, Owner>();
  readonly #aliases = newAliasBudget();

  constructor(reader: Reader, sources: Sources) {
    this.reader = reader;
    this.sources = sources;
    for (const { root, package: name } of Object.values(sources.bundles))
      this.#packages.set(root, { package: name, root });
    for (const [name, dir] of Object.entries(sources.recipes ?? {}))
      this.#packages.set(dir, { package: name, root: '.' });
    for (const file of [...sources.config, ...sources.routing]) {
      this.#published.set(file.original, file).set(file.copy, file);
      this.#packages.set(file.root, { package: file.package, root: file.root });
    }
  }

  ofPackage({ package: name, root, original, copy, edited }: PackageFile): YamlFile {
    const path = edited ? copy : original;
    return { package: name, root, id: original, name: copy, path, dir: posix.dirname(original) };
  }

  /** The file at a path, if there is one. A copy counts before it is written. */
  at(path: string): YamlFile | undefined {
    const direct = this.#published.get(path);
    if (direct !== undefined) return this.ofPackage(direct);
    if (this.reader.kind(path) !== 'file') return undefined;
    const real = this.reader.realpath(path) ?? path;
    const linked = this.#published.get(real);
    if (linked !== undefined) return this.ofPackage(linked);
    const owner = this.#ownerOf(real) ?? this.#ownerOf(path) ?? { root: '.' };
    return { ...owner, id: real, name: path, path, dir: posix.dirname(path) };
  }

  async read(file: YamlFile): Promise<YamlNode> {
    const place = { package: file.package, file: file.path };
    const bytes = this.reader.read(file.path, MAX_YAML_BYTES, place);
    if (bytes === undefined) {
      const fix = 'Put it back, or install the package again.';
      throw new BundlebootError('READ_FAILED', 'The file is no longer there.', { ...place, fix });
    }
    const text = decodeText(bytes, place);
    return (
      readSimpleYaml(text) ?? (await import('../../support/yaml/parse-yaml.js')).parseYaml(text, place, this.#aliases)
    );
  }

  /** Whether a `when@<env>` key is for this environment; `undefined` for any other key. */
  isWhenActive(key: string, file: YamlFile, node: YamlNode): boolean | undefined {
    if (!key.startsWith('when@')) return undefined;
    const environment = canonicalEnvironment(key.slice('when@'.length));
    if (environment !== undefined) return environment === this.sources.environment;
    const details = { ...placeIn(file, node), fix: 'Name one environment, as in "when@dev".' };
    throw new BundlebootError('INVALID_ENVIRONMENT', `The environment name in "${key}" is no plain word.`, details);
  }

  #ownerOf(path: string): Owner | undefined {
    for (let dir = posix.dirname(path); dir !== posix.dirname(dir); dir = posix.dirname(dir)) {
      if (this.#packages.has(dir)) return this.#packages.get(dir);
      const name = INSTALLED_PACKAGE.exec(dir)?.[1];
      if (name !== undefined) return { package: name, root: dir };
    }
    return undefined;
  }
}
