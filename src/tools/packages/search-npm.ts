import type { CatalogEntry } from './catalog/catalog.js';
import { KEYWORD } from '../keyword.js';
import { isRegistryName } from './catalog/names.js';
import { searchCatalog } from './catalog/search.js';
import { isMap } from '../../support/files/json-value.js';
import { askNpm, type Env } from '../run-program.js';

const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');

/** Asks the registry that the user's npm is set up for. */
export async function searchNpm(words: string[], cwd: string, env: Env): Promise<CatalogEntry[]> {
  const terms = words.join(' ').match(/[\p{L}\p{N}][\p{L}\p{N}._-]*/gu) ?? [];
  const flags = ['--searchlimit=250', '--fetch-retries=0', '--fetch-timeout=8000'];
  const answer = await askNpm('search', [...flags, '--', `keywords:${KEYWORD}`, ...terms], { cwd, env });
  const bundles = (Array.isArray(answer) ? answer : []).filter(isMap).flatMap((found) => {
    const keywords = [found.keywords].flat().map(textOf);
    // A registry may ignore the keyword, and takes the other words for hints only.
    if (!isRegistryName(textOf(found.name)) || !keywords.includes(KEYWORD)) return [];
    return {
      package: textOf(found.name),
      version: textOf(found.version),
      description: textOf(found.description),
      license: textOf(found.license) || undefined,
      keywords: keywords.filter((each) => each !== KEYWORD),
      requirements: { peers: {} },
      recommends: [],
    };
  });
  return searchCatalog({ bundles }, words);
}
