import { PackageFinder } from '../../autoloader/discovery/package-finder.js';
import { createRecipeSwitch, findRecipeManifest, type Recipe } from '../../autoloader/discovery/recipes.js';
import { readVersions } from '../../autoloader/plan/manifests/apply-recipes.js';
import type { Project } from '../../autoloader/project/locate.js';
import { findOriginals } from '../../autoloader/publish/originals.js';
import { messageOf } from '../../support/errors/thrown.js';
import { decodeText } from '../../support/files/decode.js';
import { Reader } from '../../support/files/reader.js';
import { knownRecipes } from '../inspect/recipes.js';
import type { CatalogEntry, RecipeState } from './catalog/catalog.js';
import { survey } from './survey.js';

/** The first sentence of the comment that its config starts with. */
function descriptionOf(reader: Reader, { package: name, dir }: Recipe): string {
  const file = findOriginals(reader, { name, dir }, 'prod')[0]?.file;
  const text = file === undefined ? '' : decodeText(reader.read(file) ?? Buffer.alloc(0), { file });
  return /^#+ *(.*?\.(?= )|.*)/.exec(text)?.[1] ?? '';
}

export interface RecipeEntry extends CatalogEntry {
  recipe: RecipeState;
}

/** Every package that has a recipe, as an entry to search in. Outside a project, those are the built-in ones. */
export async function listRecipeEntries(
  project: Project | undefined,
  warn: (message: string) => void,
): Promise<RecipeEntry[]> {
  const reader = new Reader(project?.dir ?? process.cwd());
  const recipes = knownRecipes(new PackageFinder(reader), project?.settings.recipeFolders ?? []);
  const isOn = project && (await createRecipeSwitch(project.settings));
  const inUse = (project && (await survey(project, project.environment)).plan?.sources.recipes) ?? {};
  return [...recipes.values()].flatMap((recipe) => {
    const { package: name } = recipe;
    try {
      return {
        package: name,
        version: readVersions(reader, { package: name, file: findRecipeManifest(reader, recipe) }),
        description: descriptionOf(reader, recipe),
        keywords: ['recipe'],
        requirements: { peers: {} },
        recommends: [],
        recipe: Object.hasOwn(inUse, name) ? 'in use' : isOn?.(name) ? 'on' : 'off',
      };
    } catch (error) {
      if (isOn?.(name)) warn(messageOf(error));
      return [];
    }
  });
}
