import type { CatalogEntry } from './catalog/catalog.js';
import { KEYWORD } from '../keyword.js';
import { isRegistryName } from './catalog/names.js';
import { searchCatalog } from './catalog/search.js';
import { isMap } from '../../support/files/json-value.js';
import { askNpm, type Env } from '../run-program.js';

const textOf = (value: unknown): string => (typeof value === 'string' ? value : '');

/** npm's registry refuses a longer text. */
const MAX_TEXT = 64;

/** As many of the words as fit. All of them are looked for in the answer. */
function queryFor(words: string[]): string[] {
  const query = [`keywords:${KEYWORD}`];
  for (const term of words.join(' ').match(/[\p{L}\p{N}][\p{L}\p{N}._-]*/gu) ?? []) {
    if ([...query, term].join(' ').length <= MAX_TEXT) query.push(term);
  }
  return query;
}

/** Asks the registry that the user's npm is set up for. */
export async function searchNpm(words: string[], cwd: string, env: Env): Promise<CatalogEntry[]> {
  const flags = ['--searchlimit=250', '--fetch-retries=0', '--fetch-timeout=8000'];
  const answer = await askNpm('search', [...flags, '--', ...queryFor(words)], { cwd, env });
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
