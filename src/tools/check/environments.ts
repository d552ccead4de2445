import { choosePackages } from '../../autoloader/discovery/choose-packages.js';
import { readDependencyGraph } from '../../autoloader/discovery/dependency-graph.js';
import { createNameMatcher } from '../../autoloader/discovery/name-matcher.js';
import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { allDependencies } from '../../autoloader/discovery/package.js';
import {
  createRecipeSwitch,
  findOffers,
  findRecipeManifest,
  findRecipes,
  type Recipe,
} from '../../autoloader/discovery/recipes.js';
import { decodeText } from '../../support/files/decode.js';
import { globFiles } from '../../support/files/glob.js';
import { compareText } from '../../support/files/json-value.js';
import { MAX_MANIFEST_BYTES, MAX_YAML_BYTES } from '../../support/files/limits.js';
import { joinPath } from '../../support/files/project-path.js';
import { Reader } from '../../support/files/reader.js';
import { parseManifest } from '../../autoloader/plan/manifests/parse-manifest.js';
import type { Referrer } from '../../autoloader/plan/manifests/reference.js';
import { checkSettings } from '../../autoloader/project/check-settings.js';
import { canonicalEnvironment } from '../../autoloader/project/environment.js';
import type { Project } from '../../autoloader/project/locate.js';
import { manifestSlot, publishedDir } from '../../autoloader/publish/layout.js';

/** What is broken names no environment. Whoever plans one reports it. */
async function leniently<T>(find: () => T[] | Promise<T[]>): Promise<T[]> {
  try {
    return await find();
  } catch {
    return [];
  }
}

function namedInManifest(reader: Reader, referrer: Referrer, file: string | undefined): string[] {
  const bytes = file === undefined ? undefined : reader.read(file, MAX_MANIFEST_BYTES);
  const manifest = bytes && parseManifest(bytes, {}, referrer);
  return manifest?.declarations.flatMap(({ environments }) => environments) ?? [];
}

/** By `when@<env>`, and by file names. A `routing_admin.yml` that another file imports is just a part of that one. */
async function namedInYaml(reader: Reader, dir: string, folder: string): Promise<string[]> {
  const files = await globFiles(reader, dir, `${folder}/**/*.{yml,yaml}`);
  const texts = await Promise.all(
    files.map((file) => leniently(() => [decodeText(reader.read(file, MAX_YAML_BYTES)!, {})])),
  );
  const text = texts
    .flat()
    .join('\n')
    .replace(/(?:^|\s)#.*/g, '');
  const byName = files.flatMap((file) => {
    const [, name, environment] = /(?:^|\/)config\/((?:config|routing)_([\w-]+)\.ya?ml)$/.exec(file) ?? [];
    return name === undefined || text.includes(name) ? [] : environment!;
  });
  return [...byName, ...[...text.matchAll(/^["']?when@([\w-]+)/gm)].map((match) => match[1]!)];
}

const RESOURCES = '{Resources,resources}/config';

const asEnvironments = (names: string[]): string[] =>
  names.flatMap((name) => canonicalEnvironment(name) ?? []).filter((name) => name !== 'all');

export async function namedByRecipe(reader: Reader, recipe: Recipe): Promise<string[]> {
  const referrer = { name: recipe.package, dependencies: [] };
  const inManifest = await leniently(() => namedInManifest(reader, referrer, findRecipeManifest(reader, recipe)));
  return asEnvironments([...inManifest, ...(await namedInYaml(reader, recipe.dir, RESOURCES))]);
}

/** dev, test, prod, the project's own, and every one that a manifest, a YAML file or the published folder names. */
export async function listEnvironments(project: Project): Promise<string[]> {
  const { dir, kernelDir, settings } = project;
  const reader = new Reader(dir);
  checkSettings(reader, project);
  const finder = new PackageFinder(reader);
  const graph = readDependencyGraph(finder, settings.searchFolders);
  const trust = {
    isExcluded: await createNameMatcher(settings.exclude),
    isAllowed: await createNameMatcher(settings.allow),
  };
  const chosen = await leniently(async () => (await choosePackages(finder, graph, trust)).chosen);
  const published = publishedDir(kernelDir);
  const named = [project.environment, ...(await namedInYaml(reader, kernelDir, 'config'))];
  for (const kind of ['config', 'routing']) {
    for (const [name, type] of reader.list(joinPath(published, kind)) ?? []) if (type === 'dir') named.push(name);
  }
  const isOn = await createRecipeSwitch(settings);
  const offers = await leniently(() => findOffers(finder, findRecipes(finder, settings.recipeFolders)));
  const withRecipe = offers.filter(({ pkg }) => isOn(pkg.name));
  for (const { recipe } of withRecipe) named.push(...(await namedByRecipe(reader, recipe)));
  for (const { pkg } of [...chosen, ...withRecipe]) {
    const referrer = { name: pkg.name, dependencies: allDependencies(pkg) };
    for (const file of [pkg.manifestFile, joinPath(published, manifestSlot(pkg.name))]) {
      named.push(...(await leniently(() => namedInManifest(reader, referrer, file))));
    }
  }
  for (const each of new Set(['.', ...chosen.map(({ pkg }) => pkg.dir)])) {
    named.push(...(await namedInYaml(reader, each, RESOURCES)));
  }
  return [...new Set(['dev', 'test', 'prod', ...asEnvironments(named).sort(compareText)])];
}
