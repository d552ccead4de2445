import { formatProblem } from '../../support/errors/bundleboot-error.js';

/** One `NAME=value` of a `.env` file. */
export interface Assignment {
  name: string;
  text: string;
  /** It was in single quotes, so nothing is filled in. */
  isLiteral: boolean;
  file: string;
  line: number;
}

interface Value {
  text: string;
  quote?: string;
  /** Somewhere in its last line. */
  end: number;
  doubt?: [problem: string, fix: string];
}

const HEAD = /^\s*(?:export\s+)?([\p{L}\p{N}_.:-]+)\s*=\s*/u;

function endOfLine(source: string, from: number): number {
  const end = source.indexOf('\n', from);
  return end === -1 ? source.length : end;
}

/** The quote that ends a line, or has only a comment after it. A backslash hides one, unless no later one will do. */
function findClosingQuote(source: string, open: number, lineEnd: number): number | undefined {
  const [ending, laterEnding] = [/[^\S\n]*(?:#|\n|$)/y, /[^\S\n]+#|[^\S\n]*(?:\n|$)/y];
  let found: number | undefined;
  for (let at = open; (at = source.indexOf(source[open]!, at + 1)) !== -1;) {
    // In a later line, `"#` is rather the start of another value, such as a colour.
    const after = at < lineEnd ? ending : laterEnding;
    after.lastIndex = at + 1;
    if (after.test(source)) found = at;
    if (source[at - 1] !== '\\') break;
  }
  return found;
}

function readValue(source: string, start: number, lineEnd: number): Value {
  const rest = source.slice(start, lineEnd);
  const [written = ''] = rest.split('#', 1);
  const text = written.trim();
  const quote = /^["'`]/.exec(rest)?.[0];
  if (quote === undefined) {
    if (written === rest || /\s/.test(source[start + written.length - 1]!)) return { text, end: lineEnd };
    const fix = 'Quote the value if the "#" is part of it, or put a space before the comment.';
    return { text, end: lineEnd, doubt: ['is cut at a "#", which starts a comment', fix] };
  }
  const close = findClosingQuote(source, start, lineEnd);
  if (close !== undefined) return { text: source.slice(start + 1, close), quote, end: close };
  // Quotes inside quotes, as in "{"a":1}".
  const whole = [text, rest.trim()].find((each) => each.length > 1 && each.endsWith(quote));
  if (whole !== undefined) return { text: whole.slice(1, -1), quote, end: lineEnd };
  const early = rest.indexOf(quote, 1);
  const fix = 'Put one pair of quotes around the whole value.';
  if (early === -1) return { text: rest.trim(), end: lineEnd, doubt: ['opens a quote that is not closed', fix] };
  return { text: rest.slice(1, early), quote, end: lineEnd, doubt: ['ends at a quote that more text follows', fix] };
}

/** Reads what Node.js and dotenv agree on as they do. `source` has `\n` line ends. No warning shows a value. */
export function parseDotenv(source: string, file: string, warn: (message: string) => void): Assignment[] {
  const assignments: Assignment[] = [];
  for (let [start, line] = [0, 1]; start < source.length; line++) {
    let end = endOfLine(source, start);
    const written = source.slice(start, end);
    const [head, name] = HEAD.exec(written) ?? [];
    if (head !== undefined && name !== undefined) {
      const { text, quote, doubt, end: last } = readValue(source, start + head.length, end);
      if (doubt) warn(formatProblem(`The value of ${name} ${doubt[0]}.`, { file, line, fix: doubt[1] }));
      const unescaped = quote === '"' ? text.replaceAll('\\r\\n', '\r\n').replaceAll('\\n', '\n') : text;
      assignments.push({ name, text: unescaped, isLiteral: quote === "'", file, line });
      line += text.split('\n').length - 1;
      end = endOfLine(source, last);
    } else if (!/^(?:#|$)/.test(written.trim())) {
      const fix = 'Write NAME=value, quote a value of several lines, or start a comment with "#".';
      warn(formatProblem('This line is no assignment, and is skipped.', { file, line, fix }));
    }
    start = end + 1;
  }
  return assignments;
}
