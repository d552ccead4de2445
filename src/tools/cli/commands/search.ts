import type { Command } from 'commander';
import type { Catalog } from '../../packages/catalog/catalog.js';
import { codeOf } from '../../../support/errors/thrown.js';
import { openProject } from '../open-project.js';
import { print, printJson, printTable, printWarning } from '../output.js';

/** Outside a project there is no catalog, and npm can still be searched. */
async function findCatalog(command: Command): Promise<Catalog | undefined> {
  try {
    return await (await import('../../packages/catalog/load-catalog.js')).loadCatalog(openProject(command));
  } catch (error) {
    if (codeOf(error) === 'PROJECT_NOT_FOUND') return undefined;
    throw error;
  }
}

export function addSearchCommand(program: Command): void {
  program
    .command('search')
    .description('search the catalog, or npm if none is set')
    .argument('[words...]')
    .option('--json', 'print JSON')
    .action(async (words: string[], { json }: { json?: boolean }, command: Command) => {
      const env = { ...process.env };
      const catalog = await findCatalog(command);
      catalog?.warnings.forEach(printWarning);
      const found = catalog
        ? (await import('../../packages/catalog/search.js')).searchCatalog(catalog, words)
        : await (await import('../../packages/search-npm.js')).searchNpm(words, process.cwd(), env);
      if (json) return printJson(found);
      const where = catalog ? `in ${catalog.source}` : 'on npm';
      if (found.length === 0)
        return print(words.length > 0 ? `No bundle ${where} matches.` : `There are no bundles ${where}.`);
      printTable(
        ['Package', 'Version', 'Licence', 'Description'],
        found.map((each) => [each.package, each.version, each.license ?? '-', each.description]),
      );
    });
}
