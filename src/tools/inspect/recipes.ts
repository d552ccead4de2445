import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import {
  describeRecipe,
  findOffers,
  findRecipeFolder,
  findRecipes,
  type Recipe,
} from '../../autoloader/discovery/recipes.js';
import { declarerOf, nameManifest } from '../../autoloader/plan/manifests/apply-recipes.js';
import type { Draft } from '../../autoloader/plan/make-plan.js';
import type { SkippedBundle } from '../../autoloader/plan/plan.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';

/** The recipes of the folders that are there. A missing one is for a boot or `check` to report. */
export function knownRecipes(finder: PackageFinder, recipeFolders: readonly string[]): Map<string, Recipe> {
  const exists = (origin: string): boolean => {
    try {
      return Boolean(findRecipeFolder(finder, origin));
    } catch (error) {
      if (error instanceof BundlebootError) return false;
      throw error;
    }
  };
  return findRecipes(finder, recipeFolders.filter(exists));
}

/** Why the recipes of the app's dependencies are idle. A plan leaves these out: a boot does not look for them. */
function idleRecipes({ reader, settings, chosen, plan }: Draft): (SkippedBundle & { isOff: boolean })[] {
  const finder = new PackageFinder(reader);
  const inPlan = new Set([
    ...chosen.map(({ pkg }) => pkg.name),
    ...plan.skipped.flatMap((each) => (each.name === undefined ? each.package : [])),
  ]);
  return findOffers(finder, knownRecipes(finder, settings.recipeFolders))
    .filter(({ pkg }) => !inPlan.has(pkg.name))
    .map(({ pkg: { name }, recipe }) => {
      const other = declarerOf(name, chosen);
      const why = other
        ? `is not used: ${nameManifest(other)} wins`
        : 'is switched off: add it to the "recipes" setting';
      return { package: name, reason: `${describeRecipe(recipe)} ${why}`, isOff: other === undefined };
    });
}

/** The packages that would be loaded if their recipe were switched on. */
export function switchedOffRecipes(draft: Draft): SkippedBundle[] {
  return idleRecipes(draft).flatMap(({ isOff, ...each }) => (isOff ? each : []));
}

/** Why a package's recipe gives way to a manifest, if it does. */
export function outrankedRecipe(name: string, draft: Draft): string | undefined {
  return idleRecipes(draft).find((each) => each.package === name && !each.isOff)?.reason;
}
