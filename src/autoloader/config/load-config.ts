import { BundlebootError, formatProblem, type Place } from '../../support/errors/bundleboot-error.js';
import type { Reader } from '../../support/files/reader.js';
import type { Sources } from './sources.js';
import { checkImportChain, ImportFinder } from './imports.js';
import { findAppFiles, placeIn, unknownTag, YamlFiles, type YamlFile } from './yaml-files.js';
import type { YamlNode } from '../../support/yaml/yaml-node.js';
import { readImports, type ConfigImport } from './config-imports.js';
import { mergeSections, type Section } from './merge-config.js';
import type { MergedConfig } from './merged-config.js';
import { moveSections } from './move-sections.js';
import { findUnloaded } from './unloaded-config.js';

/** The app's `config.yml` and `config_<env>.yml`, as far as they exist. */
export function defaultAppConfigFiles(reader: Reader, sources: Sources): string[] {
  const { base, specific } = findAppFiles(reader, sources, 'config');
  return [...base, ...specific];
}

/** Merges the packages' files and then the app's. `appFiles` are project paths, globs or `@Bundle/` paths. */
export async function loadConfig(reader: Reader, sources: Sources, appFiles?: string[]): Promise<MergedConfig> {
  const files = new YamlFiles(reader, sources);
  const collector = new SectionCollector(files);
  for (const file of sources.config) await collector.addFile(files.ofPackage(file), [], {});
  for (const resource of appFiles ?? defaultAppConfigFiles(reader, sources)) {
    await collector.addImport({ resource, dir: '.', place: {}, ignoreErrors: false }, []);
  }
  return {
    ...mergeSections(moveSections(collector.sections, sources.moved)),
    warnings: collector.warnings,
    ...findUnloaded(reader, sources, (file) => collector.has(files.at(file)!)),
  };
}

/** Follows imports and `when@<env>`, and lists the sections of all files in load order. */
class SectionCollector {
  readonly sections: Section[] = [];
  readonly warnings: string[] = [];
  readonly #files: YamlFiles;
  readonly #finder: ImportFinder;
  readonly #loaded = new Set<string>();
  /** Optional files that failed, which are not tried again for another optional import. */
  readonly #broken = new Set<string>();

  constructor(files: YamlFiles) {
    this.#files = files;
    this.#finder = new ImportFinder(files);
  }

  has(file: YamlFile): boolean {
    return this.#loaded.has(file.id);
  }

  async addFile(file: YamlFile, chain: YamlFile[], place: Place): Promise<void> {
    if (this.#loaded.has(file.id)) return;
    checkImportChain(chain, file, place);
    await this.#addBlock(await this.#files.read(file), file, [...chain, file], true);
    this.#loaded.add(file.id);
  }

  async addImport(request: ConfigImport, chain: YamlFile[]): Promise<void> {
    let found: YamlFile[] = [];
    try {
      found = await this.#finder.find(request, chain.at(-1));
    } catch (error) {
      const missing = error instanceof BundlebootError && error.code === 'IMPORT_NOT_FOUND';
      if (!missing || request.ignoreErrors === false) this.#tolerate(error, request);
    }
    for (const file of found) {
      if (request.ignoreErrors === true && this.#broken.has(file.id)) continue;
      const [sections, loaded] = [this.sections.length, this.#loaded.size];
      try {
        await this.addFile(file, chain, request.place);
      } catch (error) {
        this.#tolerate(error, request);
        this.#broken.add(file.id);
        // A skipped file leaves nothing behind, not even what it had imported.
        this.sections.length = sections;
        for (const id of [...this.#loaded].slice(loaded)) this.#loaded.delete(id);
      }
    }
  }

  #tolerate(error: unknown, { ignoreErrors, resource, place }: ConfigImport): void {
    if (ignoreErrors !== true || !(error instanceof BundlebootError)) throw error;
    if (error.code === 'LIMIT_EXCEEDED' || error.code === 'CIRCULAR_IMPORT') throw error;
    this.warnings.push(formatProblem(`Skipped the import of "${resource}". ${error.message}`, place));
  }

  async #addBlock(block: YamlNode, file: YamlFile, chain: YamlFile[], isTop: boolean): Promise<void> {
    if (block.tag !== undefined) throw unknownTag(file, block);
    if (block.value === null) return;
    if (!(block.value instanceof Map)) {
      const problem = `${isTop ? 'A config file' : '"when@<env>"'} must hold a map of sections.`;
      const details = { ...placeIn(file, block), fix: 'Start each section with its name and a colon, as in "blog:".' };
      throw new BundlebootError('INVALID_CONFIG', problem, details);
    }
    for (const request of readImports(block.value.get('imports'), file)) await this.addImport(request, chain);
    const conditional: YamlNode[] = [];
    for (const [key, node] of block.value) {
      const active = this.#files.isWhenActive(key, file, node);
      if (active === true) conditional.push(node);
      else if (active === undefined && key !== 'imports') this.sections.push({ key, node, file });
    }
    for (const node of conditional) await this.#addBlock(node, file, chain, false);
  }
}
