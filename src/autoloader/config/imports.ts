import { isAbsolute, resolve } from 'node:path';
import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { globFiles, isGlob } from '../../support/files/glob.js';
import { getOwn } from '../../support/files/json-value.js';
import { MAX_DEPTH } from '../../support/files/limits.js';
import { joinPath, toProjectPath } from '../../support/files/project-path.js';
import type { YamlFile, YamlFiles } from './yaml-files.js';

export interface ImportRequest {
  resource: string;
  /** The folder that it resolves from. */
  dir: string;
  type?: string;
  exclude?: string[];
  /** Where the import was written. */
  place: Place;
}

/** A resource, split into a folder that is taken literally and the rest, which may be a glob. */
export interface Anchored {
  dir: string;
  rest: string;
}

const YAML = /\.ya?ml$/i;
const FOREIGN = /\.(xml|php|ini)$/i;

/** Finds the files that imports name. */
export class ImportFinder {
  readonly #files: YamlFiles;
  readonly #globs = new Map<string, string[]>();

  constructor(files: YamlFiles) {
    this.#files = files;
  }

  /** The files in load order. A glob or a folder may give none, and never gives `importer` itself. */
  async find(request: ImportRequest, importer?: YamlFile): Promise<YamlFile[]> {
    const { resource, type, place } = request;
    const isYaml = type === 'yaml' || type === 'yml';
    if (!isYaml) refuseForeign(resource, place);
    const { dir, rest } = this.anchor(resource, request.dir, place);
    const single = this.#files.at(this.#join(dir, rest));
    if (single !== undefined && !isYaml && !/\.(ya?ml|json)(\.dist)?$/i.test(single.name)) {
      const details = { ...place, fix: 'Import a .yml file, or add "type: yaml" if it is one.' };
      throw new BundlebootError('UNSUPPORTED_RESOURCE', `"${resource}" is not a YAML file.`, details);
    }
    if (single !== undefined) return [single];

    const matches = await this.#expand(dir, rest);
    if (matches === undefined) {
      const problem = `Cannot find "${resource}": there is no file ${this.#join(dir, rest)}.`;
      const fix = resource.includes('%')
        ? 'The only parameters in an import are kernel.project_dir, kernel.root_dir and kernel.environment.'
        : 'Correct the path, which is relative to the importing file, or remove the import.';
      throw new BundlebootError('IMPORT_NOT_FOUND', problem, { ...place, fix });
    }
    const excluded = await this.#excluded(request);
    const kept = matches.filter((path) => !excluded.has(path));
    for (const path of kept) refuseForeign(path, place);
    return kept
      .filter((path) => YAML.test(path) || (isYaml && isGlob(rest)) || (/\.json$/i.test(rest) && isGlob(rest)))
      .flatMap((path) => this.#files.at(path) ?? [])
      .filter((file) => file.id !== importer?.id);
  }

  /** Resolves `@Bundle/`, an absolute path, and the parameters that are known before any config is. */
  anchor(resource: string, dir: string, place: Place): Anchored {
    const { reader, sources } = this.#files;
    const text = resource.replaceAll('\\', '/').replaceAll('%kernel.environment%', sources.environment);
    const [first = '', ...others] = text.split('/');
    const rest = others.join('/').replace(/^\/+/, '');
    if (first === '%kernel.project_dir%') return { dir: '.', rest };
    if (first === '%kernel.root_dir%') return { dir: sources.kernelDir, rest };
    if (isAbsolute(text)) return { dir: '.', rest: toProjectPath(reader.projectDir, text) };
    if (!first.startsWith('@')) return { dir, rest: text };
    const name = first.slice(1);
    const bundle = getOwn(sources.bundles, name);
    if (bundle !== undefined) {
      const recipe = /^resources\/config(?:\/|$)/i.test(rest)
        ? getOwn(sources.recipes ?? {}, bundle.package)
        : undefined;
      return { dir: recipe ?? bundle.root, rest };
    }
    const hint = didYouMean(name, Object.keys(sources.bundles));
    const problem = `Cannot find "${resource}": no bundle "${name}" is active in "${sources.environment}".${hint}`;
    const fix = 'Install the bundle, or move the import under the "when@<env>" that the bundle is active in.';
    throw new BundlebootError('IMPORT_NOT_FOUND', problem, { ...place, fix });
  }

  #join(dir: string, rest: string): string {
    const { projectDir } = this.#files.reader;
    return toProjectPath(projectDir, resolve(projectDir, dir, rest));
  }

  /** The files below a folder or matched by a glob; `undefined` if it is neither. */
  async #expand(dir: string, rest: string): Promise<string[] | undefined> {
    const path = this.#join(dir, rest);
    if (this.#files.reader.kind(path) === 'dir') return this.#glob(path, '**/*');
    if (!isGlob(rest)) return undefined;
    const segments = rest.replace(/\/$/, '/**/*').split('/');
    const start = segments.findIndex(isGlob);
    return this.#glob(this.#join(dir, segments.slice(0, start).join('/')), segments.slice(start).join('/'));
  }

  /** Published copies never match: they load with their package, and only in their own environment. */
  async #glob(dir: string, pattern: string): Promise<string[]> {
    const key = `${dir}\0${pattern}`;
    if (!this.#globs.has(key)) {
      const published = `${joinPath(this.#files.sources.kernelDir, 'config/bundles')}/`;
      const matches = await globFiles(this.#files.reader, dir, pattern);
      this.#globs.set(
        key,
        matches.filter((path) => !path.startsWith(published)),
      );
    }
    return this.#globs.get(key)!;
  }

  async #excluded({ exclude = [], dir: from, place }: ImportRequest): Promise<Set<string>> {
    const excluded = new Set<string>();
    for (const pattern of exclude) {
      const { dir, rest } = this.anchor(pattern, from, place);
      const below = isGlob(rest) ? await this.#expand(dir, `${rest.replace(/\/$/, '')}/`) : undefined;
      const matches = [this.#join(dir, rest), ...((await this.#expand(dir, rest)) ?? []), ...(below ?? [])];
      for (const path of matches) excluded.add(path);
    }
    return excluded;
  }
}

function refuseForeign(resource: string, place: Place): void {
  const format = FOREIGN.exec(resource)?.[1];
  if (format !== undefined) throw unsupportedFormat(format, resource, place);
}

export function unsupportedFormat(format: string, resource: string, place: Place): BundlebootError {
  const problem = `Cannot import "${resource}": ${format.toUpperCase()} resources are not supported.`;
  return new BundlebootError('UNSUPPORTED_RESOURCE', problem, { ...place, fix: 'Convert the file to YAML.' });
}

/** Refuses to go from the files in `chain` into `file` if that closes a circle, or if `levels` more are too deep. */
export function checkImportChain(chain: YamlFile[], file: YamlFile, place: Place, levels = 0): void {
  const start = chain.findIndex(({ id }) => id === file.id);
  if (start !== -1) {
    const circle = [...chain.slice(start), file].map(({ path }) => path).join(' -> ');
    const details = { ...place, fix: 'Remove one of these imports.' };
    throw new BundlebootError('CIRCULAR_IMPORT', `Files import each other in a circle: ${circle}.`, details);
  }
  if (chain.length + levels > MAX_DEPTH) {
    const details = { ...place, fix: 'Import the files from one place, not each from the last.' };
    throw new BundlebootError('LIMIT_EXCEEDED', `Imports are nested more than ${MAX_DEPTH} levels deep.`, details);
  }
}
