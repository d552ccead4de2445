import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { findEntry } from '../../autoloader/discovery/package.js';
import {
  findRecipeFolder,
  findRecipeManifest,
  listRecipes,
  recipesDirOf,
  type Recipe,
} from '../../autoloader/discovery/recipes.js';
import { readVersions, warnOfScopeFolder } from '../../autoloader/plan/manifests/apply-recipes.js';
import { parseManifest } from '../../autoloader/plan/manifests/parse-manifest.js';
import type { PackageFile } from '../../autoloader/config/sources.js';
import type { Project } from '../../autoloader/project/locate.js';
import { MANIFEST_NAMES } from '../../autoloader/project/manifest-names.js';
import { isSafePackageName, type FileKind } from '../../autoloader/publish/layout.js';
import { findOriginals } from '../../autoloader/publish/originals.js';
import { globFiles } from '../../support/files/glob.js';
import { Reader } from '../../support/files/reader.js';
import type { Env } from '../run-program.js';
import { namedByRecipe } from './environments.js';
import type { Findings } from './findings.js';
import { checkPacked } from './packed-files.js';
import { emptyPlan, NO_KERNEL_DIR, readPastFaults } from './read-past-faults.js';

const hasManifest = (reader: Reader, { dir }: Recipe): boolean =>
  findEntry(reader.list(dir), MANIFEST_NAMES) !== undefined;

/** At a package's root, other folders lie beside the recipes. */
function recipesIn(reader: Reader, dir: string, packageDir: string | undefined): Recipe[] {
  const all = listRecipes(reader, { dir, origin: dir });
  return dir === packageDir ? all.filter((each) => each.package.startsWith('@') || hasManifest(reader, each)) : all;
}

/** Whether the project is a package of recipes. */
export function holdsRecipes(reader: Reader): boolean {
  const dir = recipesDirOf(reader, '.');
  // A workspace's members have manifests too, but each beside a package.json.
  return listRecipes(reader, { dir, origin: dir }).some(
    (each) => hasManifest(reader, each) && reader.kind(`${each.dir}/package.json`) === undefined,
  );
}

function checkManifest(reader: Reader, recipe: Recipe, findings: Findings): void {
  const place = { package: recipe.package, file: findRecipeManifest(reader, recipe) };
  readVersions(reader, place);
  const { warnings } = parseManifest(reader.read(place.file)!, place, {
    name: recipe.package,
    dependencies: [],
    isRecipe: true,
  });
  for (const warning of warnings) findings.add('warning', undefined, warning);
}

function checkFiles({ package: name, dir }: Recipe, files: string[], findings: Findings): void {
  for (const file of files) {
    const place = { package: name, file };
    if (/\.[cm]?[jt]sx?$/.test(file)) {
      const fix = 'Move it into the app or a package. The modules that a recipe names resolve from the app.';
      findings.add('error', 'INVALID_MANIFEST', 'A recipe holds no code.', { ...place, fix });
    } else if (/^\/(?:config\/|resources\/)?(?:config|routing)[\w-]*\.ya?ml$/i.test(file.slice(dir.length))) {
      const fix = `Move it into ${dir}/Resources/config/.`;
      findings.add('warning', 'INVALID_CONFIG', 'This file is not loaded from here.', { ...place, fix });
    }
  }
}

async function checkYaml(reader: Reader, project: Project, recipe: Recipe, findings: Findings): Promise<void> {
  const { package: name, dir } = recipe;
  const plan = emptyPlan({ ...project, kernelDir: NO_KERNEL_DIR });
  const originals = findOriginals(reader, { name, dir }, project.environment);
  const shipped = (kind: FileKind): PackageFile[] =>
    originals.flatMap(({ file, ...each }) =>
      each.kind === kind && file !== undefined
        ? { package: name, root: '.', original: file, copy: file, edited: false }
        : [],
    );
  const sources = { ...plan.sources, config: shipped('config'), routing: shipped('routing'), recipes: { [name]: dir } };
  // Which bundles are there to import from is known only in an app that uses the recipe.
  await readPastFaults(reader, { ...plan, sources }, false, findings);
}

/** Checks recipes by themselves, whether or not their packages are installed. Returns their files. */
async function checkRecipes(
  reader: Reader,
  project: Project,
  recipes: Recipe[],
  findings: Findings,
): Promise<string[]> {
  const all: string[] = [];
  for (const recipe of recipes) {
    findings.environment = undefined;
    const scopeWarning = warnOfScopeFolder(recipe);
    if (scopeWarning !== undefined) {
      findings.add('warning', undefined, scopeWarning);
      continue;
    }
    if (!isSafePackageName(recipe.package) || /[\s+]/.test(recipe.package)) {
      const fix = 'Name it for its package, with "+" for "/", as in "@acme+mailer".';
      findings.add('error', 'INVALID_PACKAGE', "The folder's name is no package's.", { file: recipe.dir, fix });
    }
    const files = await globFiles(reader, recipe.dir, '**/*');
    all.push(...files);
    checkFiles(recipe, files, findings);
    await findings.attempt(() => checkManifest(reader, recipe, findings));
    for (const environment of new Set(['dev', 'test', 'prod', ...(await namedByRecipe(reader, recipe))])) {
      findings.environment = environment;
      await checkYaml(reader, { ...project, environment }, recipe, findings);
    }
  }
  findings.environment = undefined;
  return all;
}

/** Checks all that an app's `recipeFolders` hold. */
export async function checkRecipeFolders(project: Project, findings: Findings): Promise<void> {
  const reader = new Reader(project.dir);
  const finder = new PackageFinder(reader);
  for (const origin of project.settings.recipeFolders) {
    findings.environment = undefined;
    const folder = await findings.attempt(() => findRecipeFolder(finder, origin));
    if (folder === undefined) continue;
    const isPackageRoot = reader.kind(`${folder.dir}/package.json`) === 'file';
    const recipes = recipesIn(reader, folder.dir, isPackageRoot ? folder.dir : undefined);
    const fix = 'Name the folder that holds the recipes, each in a subfolder that is named for its package.';
    if (recipes.length === 0)
      findings.add('warning', 'INVALID_SETTINGS', 'It has no recipes.', { file: folder.dir, fix });
    await checkRecipes(reader, project, recipes, findings);
  }
}

/** Checks a package of recipes as an app would see it after it is published. */
export async function checkRecipePackage(project: Project, env: Env, findings: Findings): Promise<void> {
  const reader = new Reader(project.dir);
  const files = await checkRecipes(reader, project, recipesIn(reader, recipesDirOf(reader, '.'), '.'), findings);
  if (new PackageFinder(reader).open('.').json.private === true) return;
  const needed = files.filter((file) => /\.(?:json|ya?ml)$/.test(file));
  await findings.attempt(() => checkPacked(project.dir, needed, env, findings));
}
