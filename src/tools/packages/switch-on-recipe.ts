import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { createRecipeSwitch, findOffers, findRecipes } from '../../autoloader/discovery/recipes.js';
import { declarerOf } from '../../autoloader/plan/manifests/apply-recipes.js';
import { makePlan } from '../../autoloader/plan/make-plan.js';
import type { Project } from '../../autoloader/project/locate.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { Reader } from '../../support/files/reader.js';
import { writeFailed } from '../../support/files/write-files.js';
import { appendToPackageJson } from '../add-to-json.js';

async function isDeclared(project: Project, name: string): Promise<boolean> {
  try {
    return declarerOf(name, (await makePlan(project)).chosen) !== undefined;
  } catch (error) {
    // The checks that follow report it.
    if (error instanceof BundlebootError) return false;
    throw error;
  }
}

/** Appends a package that was just installed to the `recipes` setting, if it needs its recipe. Returns the app as it then is. */
export async function switchOnRecipe(project: Project, name: string): Promise<Project> {
  const { settings } = project;
  if ((await createRecipeSwitch(settings))(name)) return project;
  const finder = new PackageFinder(new Reader(project.dir));
  const hasRecipe = findOffers(finder, findRecipes(finder, settings.recipeFolders)).some(
    ({ pkg }) => pkg.name === name,
  );
  if (!hasRecipe || (await isDeclared(project, name))) return project;
  const file = join(project.dir, 'package.json');
  const text = appendToPackageJson(readFileSync(file, 'utf8'), 'bundleboot', 'recipes', name);
  try {
    writeFileSync(file, text);
  } catch (cause) {
    throw writeFailed('package.json', cause);
  }
  const listed = typeof settings.recipes === 'boolean' ? [] : settings.recipes;
  return { ...project, settings: { ...settings, recipes: [...listed, name] } };
}
