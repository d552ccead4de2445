import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';

const MARKER = /^(?:<{7}|\|{7}|={7}|>{7})(?: |$)/;

/** The text as each side of its merge conflicts has it. */
function splitSides(text: string): [ours: string, theirs: string] {
  const ours: string[] = [];
  const theirs: string[] = [];
  let after = '>';
  for (const line of text.split('\n')) {
    if (MARKER.test(line)) after = line[0]!;
    else {
      if (after === '>' || after === '<') ours.push(line);
      if (after === '>' || after === '=') theirs.push(line);
    }
  }
  return [ours.join('\n'), theirs.join('\n')];
}

/** After a merge, even a clean one, the commas need not fit the lines that follow. Any other fault gives `undefined`. */
function parseSide(text: string): unknown {
  const errors: ParseError[] = [];
  try {
    const value: unknown = parse(text, errors, { allowTrailingComma: true });
    return errors.every(({ error }) => printParseErrorCode(error) === 'CommaExpected') ? value : undefined;
  } catch {
    // Nested too deeply for the stack.
    return undefined;
  }
}

/** The value of a JSON text, or if a merge has spoilt it, one for each side. `undefined` stands for no JSON. */
export function parseMergedJson(text: string): unknown[] {
  try {
    return [JSON.parse(text)];
  } catch {
    return splitSides(text).map(parseSide);
  }
}
