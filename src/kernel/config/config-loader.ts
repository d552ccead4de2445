import { importPlanning, type Host, type MergedConfig } from '../../autoloader/host.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { getOwn, setOwn } from '../../support/files/json-value.js';
import { relativeResource } from '../code-path.js';
import { isPlainObject } from '../container/reference.js';
import { deriveFromSources } from './derive-from-sources.js';

/** Maps merge deeply, lists append, and anything else is replaced, as between files. */
function merge(base: unknown, over: unknown): unknown {
  if (Array.isArray(over)) return [...(Array.isArray(base) ? (base as unknown[]) : []), ...(over as unknown[])];
  if (!isPlainObject(over)) return over;
  const merged = isPlainObject(base) ? { ...base } : {};
  for (const [key, value] of Object.entries(over)) setOwn(merged, key, merge(getOwn(merged, key), value));
  return merged;
}

/** Chooses the app's config in code. The packages' files load before it. */
export class ConfigLoader {
  readonly #host: Host;
  /** `null` stands for the app's default files. */
  readonly #files: (string | null)[] = [];
  readonly #sections = new Map<string, unknown[]>();
  #closed = false;

  /** @internal */
  constructor(host: Host) {
    this.#host = host;
  }

  /** Loads a YAML file, a glob or `@Bundle/path`. A relative path starts at the project root. */
  load(resource: string | URL): this {
    this.#assertOpen();
    this.#files.push(relativeResource(resource, this.#host.projectDir));
    return this;
  }

  /** Merges values into a section, after all files. They are taken as they are, and may be functions or objects. */
  configure(section: string, values: Record<string, unknown>): this {
    this.#assertOpen();
    if (section === 'services' || section === 'parameters') {
      const fix = 'Use container.register() and container.setParameter().';
      throw new BundlebootError('INVALID_ARGUMENT', `loader.configure() cannot set "${section}".`, { fix });
    }
    this.#sections.set(section, [...(this.#sections.get(section) ?? []), values]);
    return this;
  }

  /** @internal */
  loadDefaults(): void {
    this.#files.push(null);
  }

  /** @internal The sections that code has set. */
  get sections(): string[] {
    return [...this.#sections.keys()];
  }

  /** @internal A section with what code has set in it. */
  apply(section: string, value: unknown): unknown {
    return (this.#sections.get(section) ?? []).reduce(merge, value);
  }

  /** @internal The files chosen so far, merged. */
  async read(): Promise<MergedConfig> {
    const files = [...this.#files];
    const { config } = await this.#host.getFiles();
    if (files.length === 1 && files[0] === null) return config;
    const merged = await deriveFromSources(this.#host, ['config', files], async (reader, sources) => {
      const { defaultAppConfigFiles, loadConfig } = await importPlanning('loadConfig');
      return loadConfig(
        reader,
        sources,
        files.flatMap((file) => file ?? defaultAppConfigFiles(reader, sources)),
      );
    });
    for (const warning of merged.warnings) if (!config.warnings.includes(warning)) this.#host.warn(warning);
    return merged;
  }

  /** @internal */
  get fileCount(): number {
    return this.#files.length;
  }

  /** @internal */
  close(): void {
    this.#closed = true;
  }

  #assertOpen(): void {
    if (!this.#closed) return;
    throw new BundlebootError('INVALID_ARGUMENT', 'The config is loaded already.', {
      fix: 'Use the loader only while configureContainer() or registerContainerConfiguration() runs.',
    });
  }
}
