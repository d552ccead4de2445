import satisfies from 'semver/functions/satisfies.js';
import validRange from 'semver/ranges/valid.js';
import { BundlebootError, formatProblem, type Place } from '../../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../../support/errors/suggest.js';
import { parseJsonDocument } from '../../../support/files/json-document.js';
import { compareText, isMap } from '../../../support/files/json-value.js';
import { joinPath } from '../../../support/files/project-path.js';
import type { Reader } from '../../../support/files/reader.js';
import { splitSpecifier } from '../../../support/modules/split-reference.js';
import type { NameMatcher } from '../../discovery/name-matcher.js';
import type { PackageFinder } from '../../discovery/package-finder.js';
import { allDependencies } from '../../discovery/package.js';
import {
  createRecipeSwitch,
  describeRecipe,
  findOffers,
  findRecipeManifest,
  findRecipes,
  type Recipe,
  type RecipeOffer,
} from '../../discovery/recipes.js';
import type { Settings } from '../../project/settings.js';
import type { Publication } from '../../publish/publication.js';
import { nameForPackage } from '../bundle-names.js';
import type { Declarer } from './merge-declarations.js';
import type { SkippedBundle } from '../plan.js';
import { readManifest, readManifestFile } from './read-manifests.js';

/** What the recipes that are switched on add to a plan. */
export interface AppliedRecipes {
  /** The given ones and the recipes, by package name, with the app last. */
  declarers: Declarer[];
  skipped: SkippedBundle[];
  warnings: string[];
  /** The package with a recipe that would give a bundle this name. */
  packageOf: (bundleName: string) => string | undefined;
}

/** The range that a recipe's manifest is good for. Only a published copy may leave it out, for the `fallback`. */
export function readVersions(
  reader: Reader,
  place: Required<Pick<Place, 'package' | 'file'>>,
  fallback?: string,
): string {
  const { value, locate } = parseJsonDocument(readManifestFile(reader, place.file, place.package), place);
  const { versions = fallback } = isMap(value) ? value : {};
  if (typeof versions === 'string' && versions.trim() !== '' && validRange(versions) !== null) return versions;
  const [problem, where] =
    versions === undefined
      ? ['The recipe has no "versions".', place]
      : [`"versions" must be a version range, not ${JSON.stringify(versions)}.`, locate(['versions'])];
  const fix = `Give the versions of ${place.package} that it is good for, as in "versions": "^1.0.0".`;
  throw new BundlebootError('INVALID_MANIFEST', problem, { ...where, fix });
}

/** The manifest, other than a recipe's, that declares a package. */
export function declarerOf(name: string, declarers: readonly Declarer[]): Declarer | undefined {
  return declarers.find(
    ({ recipe, manifest }) =>
      recipe === undefined &&
      manifest.declarations.some(({ reference }) => splitSpecifier(reference.specifier).packageName === name),
  );
}

export const nameManifest = ({ rule, pkg }: Declarer): string =>
  rule === 'app' ? "the app's manifest" : `the manifest of ${pkg.name}`;

function warnOfMistakes({ recipes: wanted }: Settings, recipes: ReadonlyMap<string, Recipe>): string[] {
  const unknown = (typeof wanted === 'boolean' ? [] : wanted)
    .filter((name) => !/[*?[{(]/.test(name) && !recipes.has(name.trim()))
    .map((name) =>
      formatProblem(`"recipes" names ${name}, which has no recipe.${didYouMean(name, recipes.keys())}`, {
        file: 'package.json',
        fix: 'Correct or remove it, or name the folder of its recipe in "recipeFolders".',
      }),
    );
  return [...unknown, ...[...recipes.values()].flatMap((recipe) => warnOfScopeFolder(recipe) ?? [])];
}

export function warnOfScopeFolder({ package: name, dir }: Recipe): string | undefined {
  if (!name.startsWith('@') || name.includes('/')) return undefined;
  const fix = `Name a recipe's folder with "+" for "/", as in "${name}+name".`;
  return formatProblem('This folder is named for a scope, so the recipes in it are not used.', { file: dir, fix });
}

/** Settings that the user made in a copy must not stop counting in silence. */
function warnOfEditedConfig(
  { pkg }: RecipeOffer,
  by: Declarer,
  publication: Publication,
  environment: string,
): string[] {
  return publication.editedConfig(pkg.name, environment).map((file) =>
    formatProblem(`This edited copy of its recipe is not loaded, since ${nameManifest(by)} declares the package.`, {
      package: pkg.name,
      file,
      fix: "Move its values into the app's config.yml, and delete it.",
    }),
  );
}

/** Adds the recipes of the app's direct dependencies to the manifests that were read. */
export async function applyRecipes(
  finder: PackageFinder,
  { settings, environment }: { settings: Settings; environment: string },
  isExcluded: NameMatcher,
  publication: Publication,
  given: Declarer[],
): Promise<AppliedRecipes> {
  const { reader } = finder;
  const recipes = findRecipes(finder, settings.recipeFolders);
  const isOn = await createRecipeSwitch(settings);
  const declarers = [...given];
  const skipped: SkippedBundle[] = [];
  const warnings = warnOfMistakes(settings, recipes);
  for (const offer of findOffers(finder, recipes).filter(({ pkg }) => isOn(pkg.name))) {
    const { pkg, recipe } = offer;
    const { name } = pkg;
    // The outcome rests on its version and on its having no manifest, so a warm boot must check both.
    reader.list(pkg.dir);
    reader.read(joinPath(pkg.dir, 'package.json'));
    const other = declarerOf(name, given);
    if (other !== undefined) {
      warnings.push(...warnOfEditedConfig(offer, other, publication, environment));
      continue;
    }
    if (isExcluded(name)) {
      skipped.push({ package: name, reason: 'matched by the "exclude" setting' });
      continue;
    }
    if (pkg.fault) throw pkg.fault;
    const original = findRecipeManifest(reader, recipe);
    const shipped = readVersions(reader, { package: name, file: original });
    const versions = readVersions(reader, { package: name, file: publication.manifestInUse(name, original) }, shipped);
    if (satisfies(pkg.version, versions, { includePrerelease: true })) {
      const reason = `a dependency of the app, through ${describeRecipe(recipe)}`;
      const chosen = { pkg, rule: 'dependency' as const, reason, via: [], recipe };
      declarers.push(readManifest(reader, chosen, original, allDependencies(finder.open('.')), publication));
      continue;
    }
    const reason = `${describeRecipe(recipe)} is for ${versions}, and ${pkg.version} is installed`;
    const fix = `Install "${name}@${versions}", upgrade the recipe, or declare the package in the app's autoload.json.`;
    skipped.push({ package: name, reason });
    warnings.push(formatProblem(`It is not loaded: ${reason}.`, { package: name, fix }));
  }
  declarers.sort((a, b) => Number(a.rule === 'app') - Number(b.rule === 'app') || compareText(a.pkg.name, b.pkg.name));
  const packageOf = (bundleName: string): string | undefined =>
    [...recipes.keys()].find((name) => nameForPackage(name) === bundleName);
  return { declarers, skipped, warnings, packageOf };
}
