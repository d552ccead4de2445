const fold = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');

/**
 * Edit distance that counts two swapped letters as one slip. It is written out because every boot loads this module,
 * and a library would add a file to each.
 */
function distance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replace = last[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      row[j] = Math.min(last[j]! + 1, row[j - 1]! + 1, replace, swapped ? beforeLast[j - 2]! + 1 : Infinity);
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length]!;
}

/** The known word that `word` is most likely a slip for, if any is close. */
export function nearMiss(word: string, known: Iterable<string>): string | undefined {
  if (word.length > 200) return undefined;
  const typed = fold(word);
  let best: string | undefined;
  let bound = typed.length <= 5 ? 2 : 3;
  for (const candidate of known) {
    const folded = fold(candidate);
    if (Math.abs(folded.length - typed.length) >= bound) continue;
    const slips = distance(typed, folded);
    if (slips < bound) [best, bound] = [candidate, slips];
  }
  return best;
}

/** ` Did you mean "x"?` to append to a sentence, or nothing. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const match = nearMiss(word, known);
  return match === undefined ? '' : ` Did you mean "${match}"?`;
}
