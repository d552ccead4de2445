import { compareText } from '../../../support/files/json-value.js';
import type { CatalogEntry } from './catalog.js';

const fold = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

/** The entries that have all the words, whatever the case and accents. Those with more of them in the name come first. */
export function searchCatalog<Entry extends CatalogEntry>(
  catalog: { bundles: Entry[] },
  words: string | readonly string[],
): Entry[] {
  const wanted = fold([words].flat().join(' ')).split(/\s+/).filter(Boolean);
  const countIn = (...texts: string[]): number => {
    const text = fold(texts.join(' '));
    return wanted.filter((word) => text.includes(word)).length;
  };
  return catalog.bundles
    .filter((entry) => countIn(entry.package, entry.description, ...entry.keywords) === wanted.length)
    .map((entry) => ({ entry, score: countIn(entry.package) }))
    .sort((a, b) => b.score - a.score || compareText(a.entry.package, b.entry.package))
    .map(({ entry }) => entry);
}
