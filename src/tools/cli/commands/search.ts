import type { Command } from 'commander';
import type { Project } from '../../../autoloader/project/locate.js';
import { codeOf } from '../../../support/errors/thrown.js';
import { openProject } from '../open-project.js';
import { print, printJson, printTable, printWarning } from '../output.js';

/** Outside a project there is no catalog, and the built-in recipes and npm can still be searched. */
function findProject(command: Command): Project | undefined {
  try {
    return openProject(command);
  } catch (error) {
    if (codeOf(error) === 'PROJECT_NOT_FOUND') return undefined;
    throw error;
  }
}

export function addSearchCommand(program: Command): void {
  program
    .command('search')
    .description('search the catalog, or the recipes and npm if none is set')
    .argument('[words...]')
    .option('--json', 'print JSON')
    .action(async (words: string[], { json }: { json?: boolean }, command: Command) => {
      const env = { ...process.env };
      const project = findProject(command);
      const catalog = project && (await (await import('../../packages/catalog/load-catalog.js')).loadCatalog(project));
      catalog?.warnings.forEach(printWarning);
      const { searchPackages } = await import('../../packages/search-packages.js');
      const found = await searchPackages({ words, project, catalog, env }, printWarning);
      if (json) return printJson(found);
      const where = catalog ? `in ${catalog.source}` : 'on npm';
      if (found.length === 0)
        return print(words.length > 0 ? `No bundle ${where} matches.` : `There are no bundles ${where}.`);
      const ifRecipes = (cell = '-'): string[] => (found.some(({ recipe }) => recipe) ? [cell] : []);
      printTable(
        ['Package', 'Version', 'Licence', ...ifRecipes('Recipe'), 'Description'],
        found.map((each) => [
          each.package,
          each.version,
          each.license ?? '-',
          ...ifRecipes(each.recipe),
          each.description,
        ]),
      );
    });
}
