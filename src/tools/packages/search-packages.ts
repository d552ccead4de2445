import type { Project } from '../../autoloader/project/locate.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Env } from '../run-program.js';
import type { Catalog, CatalogEntry, RecipeState } from './catalog/catalog.js';
import { searchCatalog } from './catalog/search.js';
import { searchNpm } from './search-npm.js';
import { listRecipeEntries } from './search-recipes.js';

export interface SearchRequest {
  words: string[];
  /** Missing outside a project. */
  project: Project | undefined;
  catalog: Catalog | undefined;
  env: Env;
}

/** With a catalog, only what it approves of. Without one, the packages that have a recipe and then npm's bundles. */
export async function searchPackages(
  { words, project, catalog, env }: SearchRequest,
  warn: (message: string) => void,
): Promise<(CatalogEntry & { recipe?: RecipeState })[]> {
  const recipes = await listRecipeEntries(project, warn);
  if (catalog !== undefined) {
    const states = new Map(recipes.map((each) => [each.package, each.recipe]));
    return searchCatalog(catalog, words).map((entry) => ({ ...entry, recipe: states.get(entry.package) }));
  }
  const found = searchCatalog({ bundles: recipes }, words);
  const onNpm = await searchNpm(words, process.cwd(), env).catch((error: unknown) => {
    if (found.length === 0 || !(error instanceof BundlebootError)) throw error;
    warn(`Only recipes are shown. ${error.message}`);
    return [];
  });
  // A package that calls itself a bundle has a manifest of its own.
  return [...found.filter((entry) => !onNpm.some((each) => each.package === entry.package)), ...onNpm];
}
