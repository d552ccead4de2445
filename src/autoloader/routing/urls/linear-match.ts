/** A stretch of a path or host: fixed text, and then a value unless it is text alone. All patterns are sticky. */
export interface Step {
  text: RegExp;
  /** The value is as long a run of this character as the rest allows. */
  run?: RegExp;
  /** The value is the first of these that the rest allows. */
  words?: RegExp[];
  /** If the input ends at this point, this step and the later ones are left out. */
  mayEnd?: 'before' | 'after-text';
}

const NONE = -1;

function endOf(pattern: RegExp, input: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(input) ? pattern.lastIndex : NONE;
}

/**
 * The values that a backtracking regular expression would capture, in time linear in the input. From the last step to
 * the first, it notes for each position where a value that starts there ends, so that no split is tried twice.
 */
export function matchLinearly(steps: Step[], input: string): string[] | null {
  const { length } = input;
  if (endOf(steps[0]!.text, input, 0) === NONE) return null;
  let fits = new Uint8Array(length + 1).fill(1, length);
  const valueEnds = steps.toReversed().map(({ text, run, words, mayEnd }) => {
    const rest = fits;
    const ends = new Int32Array(length + 1).fill(NONE);
    fits = new Uint8Array(length + 1);
    for (let at = length; at >= 0; at--) {
      // The second half of a surrogate pair.
      if (input.codePointAt(at - 1)! > 0xffff) continue;
      if (run !== undefined) {
        const next = endOf(run, input, at);
        if (next !== NONE) ends[at] = ends[next] === NONE && rest[next] ? next : ends[next]!;
      } else {
        const candidates = words?.map((word) => endOf(word, input, at)) ?? [at];
        ends[at] = candidates.find((end) => rest[end]) ?? NONE;
      }
      const start = endOf(text, input, at);
      const isOver = mayEnd !== undefined && (mayEnd === 'before' ? at : start) === length;
      fits[at] = Number(isOver || (start !== NONE && ends[start] !== NONE));
    }
    return ends;
  });
  if (!fits[0]) return null;
  const groups = [input];
  let at = 0;
  for (const { text, run, words } of steps) {
    const start = endOf(text, input, at);
    if (start === NONE || start === length) break;
    at = valueEnds.pop()![start]!;
    if (run ?? words) groups.push(input.slice(start, at));
  }
  return groups;
}
