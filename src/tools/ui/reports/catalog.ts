import { loadCatalog } from '../../packages/catalog/load-catalog.js';
import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { listRecipeEntries } from '../../packages/search-recipes.js';
import { dependenciesOf } from '../../packages/wanted-package.js';
import { readAppPackageJson } from '../../../autoloader/project/package-json.js';
import type { CatalogReport } from '../protocol.js';
import { projectOf, type Site } from '../site.js';

export async function reportCatalog(site: Site): Promise<CatalogReport> {
  const project = projectOf(site);
  const catalog = await loadCatalog(project);
  // The page of bundles reports a broken recipe.
  const recipes = catalog === undefined ? [] : await listRecipeEntries(project, () => undefined);
  return {
    catalog,
    installed: Object.keys(dependenciesOf(readAppPackageJson(site.dir))),
    recipes: Object.fromEntries(recipes.map((each) => [each.package, each.recipe])),
  };
}

/** The page changes only what the catalog lists. The command alone would install anything in an app without one. */
export async function checkListed(site: Site, name: string): Promise<void> {
  const catalog = await loadCatalog(projectOf(site));
  if (catalog?.bundles.some((entry) => entry.package === name)) return;
  throw new BundlebootError('NOT_IN_CATALOG', `${JSON.stringify(name)} is not in the app's catalog.`, {
    fix: 'Use "bundleboot add" or "bundleboot remove" in a terminal.',
  });
}
