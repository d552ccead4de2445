import { BundlebootError, formatProblem, type Place } from '../../support/errors/bundleboot-error.js';
import { isGlob } from '../../support/files/glob.js';
import { getOwn } from '../../support/files/json-value.js';
import type { Reader } from '../../support/files/reader.js';
import type { PackageFile, Sources } from '../config/sources.js';
import { checkImportChain, ImportFinder, unsupportedFormat } from '../config/imports.js';
import { findAppFiles, findLookalikes, placeIn, unknownTag, YamlFiles, type YamlFile } from '../config/yaml-files.js';
import type { YamlNode } from '../../support/yaml/yaml-node.js';
import { excludedPackages, hasRoutes } from './bootstrap.js';
import { checkDefinition } from './check-definition.js';
import { readDefinition } from './read-definition.js';
import { BUILT_IN_TYPES, importType, MAX_ROUTES, tooManyRoutes } from './route-tree.js';
import type { RouteEntry, RouteTree } from './route-tree.js';
import { originsOf } from './unloaded.js';

/** Entries, and what is needed to know of them without walking them: files are shared between their imports. */
interface Branch {
  entries: RouteEntry[];
  /** Entries at all levels, with a large one counting as several. */
  size: number;
  /** Levels of imports. */
  height: number;
  /** The ids of all files that it imports, at any level. */
  reached: Set<string>;
}

/** Stands among file ids for the `bootstrap` import. */
const BOOTSTRAP = '\0bootstrap';
const CHARACTERS_PER_ENTRY = 256;

const newBranch = (): Branch => ({ entries: [], size: 0, height: 0, reached: new Set() });

/** The app's `routing.yml` and then its `routing_<env>.yml`. The `bootstrap` import stands in for a missing `routing.yml`. */
export async function readRouting(reader: Reader, sources: Sources): Promise<RouteTree> {
  const files = new YamlFiles(reader, sources);
  const routing = new RoutingReader(files);
  const { base, specific } = findAppFiles(reader, sources, 'routing');
  const appFiles = [...base, ...specific].flatMap((path) => files.at(path) ?? []);
  const own = await routing.readInTurn(appFiles, [], {});
  const implied = newBranch();
  if (base.length === 0 && !own.reached.has(BOOTSTRAP)) {
    const definition = { resource: '.', type: 'bootstrap' };
    await routing.addImport(implied, { name: 'bundles', definition, source: { root: '.' } }, '.', [], {});
  }
  const tree = { entries: [...implied.entries, ...own.entries], warnings: routing.warnings };
  const ignored = findLookalikes(reader, sources, ['routes']).filter((path) => !own.reached.has(files.at(path)!.id));
  const loaded = originsOf(own.entries);
  const candidates = base.length === 0 || own.reached.has(BOOTSTRAP) ? [] : sources.routing;
  const lost: PackageFile[] = [];
  for (const file of candidates) if (!loaded.has(file.package) && (await hasRoutes(files, file))) lost.push(file);
  if (ignored.length + lost.length === 0) return tree;
  const packages = [...new Set(lost.map((file) => file.package))];
  return { ...tree, unloaded: { routingFile: base[0], files: ignored, packages } };
}

/** One resource, as if a file in the folder `from.dir` imported it. Both folders are project paths. */
export async function readRoutingResource(
  reader: Reader,
  sources: Sources,
  resource: string,
  from: { dir: string; root: string },
  type?: string,
  exclude?: string | string[],
): Promise<RouteTree> {
  const routing = new RoutingReader(new YamlFiles(reader, sources));
  const definition = checkDefinition(resource, { resource, type, exclude }, () => ({}));
  const branch = newBranch();
  await routing.addImport(branch, { name: resource, definition, source: { root: from.root } }, from.dir, [], {});
  return { entries: branch.entries, warnings: routing.warnings };
}

class RoutingReader {
  readonly warnings: string[] = [];
  readonly #files: YamlFiles;
  readonly #finder: ImportFinder;
  readonly #read = new Map<string, Branch>();

  constructor(files: YamlFiles) {
    this.#files = files;
    this.#finder = new ImportFinder(files);
  }

  /** Files that load by themselves. One that a later file of the same owner imports loads only there. */
  async readInTurn(files: YamlFile[], chain: YamlFile[], place: Place): Promise<Branch> {
    const imported = new Set<string>();
    const branches = new Map<YamlFile, Branch>();
    for (const file of files) {
      const branch = await this.#readFile(file, chain, place);
      branches.set(file, branch);
      for (const id of branch.reached) imported.add(`${file.package}\0${id}`);
    }
    const all = newBranch();
    for (const [file, branch] of branches) {
      if (!imported.has(`${file.package}\0${file.id}`)) append(all, branch, file);
    }
    return all;
  }

  async addImport(into: Branch, entry: RouteEntry, dir: string, chain: YamlFile[], place: Place): Promise<void> {
    const { resource = '', exclude = [] } = entry.definition;
    const type = importType(entry.definition);
    if (type === 'xml' || type === 'php') throw unsupportedFormat(type, resource, place);
    if (type !== undefined && !BUILT_IN_TYPES.includes(type)) {
      into.entries.push(this.#leaveForLoader(entry, type, dir, place));
      return;
    }
    let inner = newBranch();
    if (type !== 'bootstrap') {
      const request = { resource, dir, type, exclude: [exclude].flat(), place };
      const found = await this.#finder.find(request, chain.at(-1));
      for (const file of found) append(inner, await this.#readFile(file, chain, place), file);
      if (found.length === 0 && !isGlob(resource) && exclude.length === 0) {
        const fix = 'Add "type: attribute" if it holds controller modules.';
        this.warnings.push(formatProblem(`The folder "${resource}" has no YAML files.`, { ...place, fix }));
      }
    } else if (entry.source.package === undefined) {
      // Only the app pulls in the packages' routes: in a package's file, the import would include itself.
      const { sources } = this.#files;
      const excluded = await excludedPackages(sources, [exclude].flat());
      if (excluded.length > 0) entry = { ...entry, excluded };
      const files = sources.routing
        .filter((file) => !excluded.includes(file.package))
        .map((file) => this.#files.ofPackage(file));
      inner = await this.readInTurn(files, chain, place);
      inner.reached.add(BOOTSTRAP);
    }
    into.entries.push({ ...entry, entries: inner.entries });
    absorb(into, inner);
    if (into.size > MAX_ROUTES) throw tooManyRoutes(entry.source);
  }

  /** The loader runs without the list of bundles, so `@Bundle/path` is worked out for it here. */
  #leaveForLoader(entry: RouteEntry, type: string, from: string, place: Place): RouteEntry {
    const { definition, source } = entry;
    const { resource = '' } = definition;
    const bundle = getOwn(this.#files.sources.bundles, /^@([^/]+)\//.exec(resource)?.[1] ?? '');
    const isAnchored = /^%kernel\.(?:project|root)_dir%\//.test(resource);
    if (bundle === undefined && !isAnchored && !(type === 'attribute' && /^@\w+Bundle\//.test(resource))) {
      return { ...entry, dir: from };
    }
    const { dir, rest } = this.#finder.anchor(resource, from, place);
    const root = bundle?.root ?? '.';
    const prefix = resource.slice(0, resource.indexOf('/') + 1);
    const rebase = (path: string): string => (path.startsWith(prefix) ? `./${path.slice(prefix.length)}` : path);
    const exclude = [definition.exclude ?? []].flat().map(rebase);
    return {
      ...entry,
      definition: { ...definition, resource: `./${rest}`, exclude },
      source: { ...source, root },
      dir,
    };
  }

  async #readFile(file: YamlFile, chain: YamlFile[], place: Place): Promise<Branch> {
    let branch = this.#read.get(file.id);
    checkImportChain(chain, file, place, branch?.height);
    if (branch === undefined) {
      branch = newBranch();
      await this.#addBlock(branch, await this.#files.read(file), file, [...chain, file]);
      this.#read.set(file.id, branch);
    }
    return branch;
  }

  async #addBlock(into: Branch, block: YamlNode, file: YamlFile, chain: YamlFile[]): Promise<void> {
    if (block.tag !== undefined) throw unknownTag(file, block);
    if (block.value === null) return;
    if (!(block.value instanceof Map)) {
      const details = { ...placeIn(file, block), fix: 'Write each route as its name, with "path: /example" below it.' };
      throw new BundlebootError('INVALID_ROUTE', 'Expected a map of routes by name.', details);
    }
    for (const [name, node] of block.value) {
      const active = this.#files.isWhenActive(name, file, node);
      if (active === true) await this.#addBlock(into, node, file, chain);
      if (active !== undefined) continue;
      const entry = readEntry(name, node, file);
      into.size += 1 + Math.floor((name.length + JSON.stringify(entry.definition).length) / CHARACTERS_PER_ENTRY);
      if (entry.definition.resource === undefined) into.entries.push(entry);
      else await this.addImport(into, entry, file.dir, chain, placeIn(file, node));
    }
  }
}

function readEntry(name: string, node: YamlNode, file: YamlFile): RouteEntry {
  const keys = node.value instanceof Map ? node.value : undefined;
  const written = readDefinition(node, file);
  const definition = checkDefinition(name, written, (key = '') => placeIn(file, keys?.get(key) ?? node));
  const source = { file: file.name, line: node.line, column: node.column, root: file.root };
  return { name, definition, source: file.package === undefined ? source : { package: file.package, ...source } };
}

function absorb(into: Branch, inner: Branch): void {
  into.size += inner.size;
  into.height = Math.max(into.height, inner.height);
  for (const id of inner.reached) into.reached.add(id);
}

/** Adds the entries of a file. */
function append(into: Branch, branch: Branch, file: YamlFile): void {
  absorb(into, { ...branch, height: branch.height + 1 });
  if (into.size > MAX_ROUTES) throw tooManyRoutes({ package: file.package, file: file.path, root: file.root });
  into.reached.add(file.id);
  for (const entry of branch.entries) into.entries.push(entry);
}
