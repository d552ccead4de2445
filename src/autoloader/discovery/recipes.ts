import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { joinPath, toProjectPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';
import { findProjectDir } from '../project/locate.js';
import { MANIFEST_NAMES } from '../project/manifest-names.js';
import type { Settings } from '../project/settings.js';
import { createNameMatcher, type NameMatcher } from './name-matcher.js';
import type { PackageFinder } from './package-finder.js';
import { allDependencies, findEntry, type Package } from './package.js';

export const BUILT_IN = 'built-in';

/** A folder whose subfolders are recipes. */
export interface RecipeFolder {
  dir: string;
  /** `built-in`, or its entry in the `recipeFolders` setting. */
  origin: string;
}

/** The manifest and the config that a package would have shipped, in the folder `dir`. */
export interface Recipe extends RecipeFolder {
  package: string;
}

/** A direct dependency of the app that has a recipe, and no manifest of its own. */
export interface RecipeOffer {
  pkg: Package;
  recipe: Recipe;
}

export const describeRecipe = ({ origin }: Recipe): string =>
  origin === BUILT_IN ? 'the built-in recipe' : `the recipe in ${origin}`;

/** The app's own copy of Bundleboot comes first, so that a command run from elsewhere sees what a boot will. */
function builtInFolder(finder: PackageFinder): RecipeFolder {
  const { reader } = finder;
  const installed = finder.find('bundleboot', '.');
  const root =
    installed !== undefined && reader.list(joinPath(installed.dir, 'recipes')) !== undefined
      ? installed.dir
      : toProjectPath(reader.projectDir, findProjectDir(dirname(fileURLToPath(import.meta.url))));
  return { dir: joinPath(root, 'recipes'), origin: BUILT_IN };
}

/** A package keeps its recipes in `recipes/`, or else at its root. */
export function recipesDirOf(reader: Reader, packageDir: string): string {
  const dir = joinPath(packageDir, 'recipes');
  return reader.list(dir) === undefined ? packageDir : dir;
}

/** An entry of `recipeFolders`. Going on without one could drop a plugin that guards the app, so that is an error. */
export function findRecipeFolder(finder: PackageFinder, origin: string): RecipeFolder {
  const { reader } = finder;
  const dir = toProjectPath(reader.projectDir, resolve(reader.projectDir, origin.replaceAll('\\', '/')));
  if (reader.list(dir) !== undefined) return { dir, origin };
  const pkg = /^(?:@[\w.-]+\/)?\w[\w.-]*$/.test(origin) ? finder.find(origin, '.') : undefined;
  if (pkg !== undefined) return { dir: recipesDirOf(reader, pkg.dir), origin };
  const problem = `"recipeFolders" names ${JSON.stringify(origin)}, which is neither a folder nor an installed package.`;
  throw new BundlebootError('INVALID_SETTINGS', problem, {
    file: 'package.json',
    fix: 'Correct the path, which is relative to the project root, or install the package. Production needs it too.',
  });
}

/** A recipe's folder is named by its package's key, which has `+` for `/`. Nothing inside it is read here. */
export function listRecipes(reader: Reader, { dir, origin }: RecipeFolder): Recipe[] {
  return [...(reader.list(dir) ?? [])]
    .filter(([name, kind]) => kind !== 'file' && !name.startsWith('.') && name !== 'node_modules')
    .map(([name]) => ({ package: name.replace(/^(@[^+]*)\+/, '$1/'), dir: joinPath(dir, name), origin }));
}

/** All recipes by package name. The first folder that has one wins, and the built-in one is last. */
export function findRecipes(finder: PackageFinder, recipeFolders: readonly string[]): Map<string, Recipe> {
  const folders = [...recipeFolders.map((each) => findRecipeFolder(finder, each)), builtInFolder(finder)];
  const recipes = folders.toReversed().flatMap((folder) => listRecipes(finder.reader, folder));
  return new Map(recipes.map((recipe) => [recipe.package, recipe]));
}

export function findRecipeManifest(reader: Reader, recipe: Recipe): string {
  const name = findEntry(reader.list(recipe.dir), MANIFEST_NAMES);
  if (name !== undefined) return joinPath(recipe.dir, name);
  throw new BundlebootError('INVALID_MANIFEST', 'The recipe has no autoload.json.', {
    package: recipe.package,
    file: recipe.dir,
    fix: `Write one, as in { "versions": "^1.0.0", "bundles": { "${recipe.package}": "" } }.`,
  });
}

/** Which packages the `recipes` setting asks a recipe for. */
export async function createRecipeSwitch({ recipes }: Settings): Promise<NameMatcher> {
  return typeof recipes === 'boolean' ? () => recipes : createNameMatcher(recipes);
}

/** In the order of the package names. */
export function findOffers(finder: PackageFinder, recipes: ReadonlyMap<string, Recipe>): RecipeOffer[] {
  return allDependencies(finder.open('.')).flatMap((name) => {
    const recipe = recipes.get(name);
    const pkg = recipe && finder.find(name, '.');
    return recipe && pkg && pkg.manifestFile === undefined ? { pkg, recipe } : [];
  });
}
