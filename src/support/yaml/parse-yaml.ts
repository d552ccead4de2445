import { Composer, CST, isScalar, Lexer, LineCounter, Parser, type Document, type YAMLError } from 'yaml';
import { BundlebootError, type Place } from '../errors/bundleboot-error.js';
import { positionAt } from '../files/decode.js';
import { MAX_DEPTH } from '../files/limits.js';
import {
  FALSE_SEPARATOR,
  FALSE_SEPARATOR_PROBLEM,
  NodeConverter,
  tooDeep,
  tooManyAliases,
  type Locate,
} from './convert-nodes.js';
import { MAX_ALIASED_VALUES, newAliasBudget, type AliasBudget, type YamlNode } from './yaml-node.js';

// Scalars are typed and keys compared by `NodeConverter`; the library's own check of keys takes quadratic time.
const OPTIONS = { schema: 'failsafe', resolveKnownTags: false, merge: false, uniqueKeys: false } as const;

/** Besides the collections, the parser's stack holds the document and a scalar. */
const MAX_STACK = MAX_DEPTH + 2;

const MAX_VALUES = 500_000;
const SMALL_FILE = 64 * 1024;
/** Each entry of a map or a list has one of these. */
const ENTRY_MARKS = new Set([':', '-', '?', ',', '[', '{']);
/** The lexer's own signals, which stand for no text. */
const CONTROL_MARKS = new Set<string>([CST.DOCUMENT, CST.FLOW_END, CST.SCALAR]);

/** Parses decoded text. An empty file is `null`. */
export function parseYaml(text: string, place: Place, budget: AliasBudget = newAliasBudget()): YamlNode {
  const lines = new LineCounter();
  const locate: Locate = (offset) => {
    const { line, col } = lines.linePos(offset);
    return { package: place.package, file: place.file, line, column: col };
  };
  let contents: Document.Parsed['contents'] = null;
  if (text.length > SMALL_FILE) refuseOversized(text, place);
  for (const document of new Composer(OPTIONS).compose(tokenize(text, lines, locate), true, text.length)) {
    const error = document.errors.find(({ code, pos }) => !isUnquotedReference(code, text[pos[0]]));
    if (error !== undefined) throw syntaxError(error, text, locate(error.pos[0]));
    if (isEmpty(document)) continue;
    if (contents !== null) {
      const details = { ...locate(document.range[0]), fix: 'Remove the "---" line, or split the file.' };
      throw new BundlebootError('INVALID_YAML', 'The file has more than one YAML document.', details);
    }
    contents = document.contents;
  }
  if (contents === null) return { value: null, line: 1, column: 1 };
  return new NodeConverter(locate, budget).convert(contents, 0, contents.range[0]);
}

/** Feeds the parser by hand, to stop at too deep a nesting before the rest of the file is held in memory. */
function* tokenize(text: string, lines: LineCounter, locate: Locate): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      // Only the first error is reported, and each further one would cost a stack trace.
      if (token.type === 'error') return;
    }
    if (parser.stack.length > MAX_STACK) throw tooDeep(locate(parser.offset - 1));
  }
  yield* parser.end();
}

/** The library needs about a kilobyte for each value, so a quick pass over a large file comes first. */
function refuseOversized(text: string, place: Place): void {
  let [offset, brackets, values, aliases] = [0, 0, 0, 0];
  for (const lexeme of new Lexer().lex(text)) {
    if (lexeme === '[' || lexeme === '{') brackets++;
    else if (lexeme === ']' || lexeme === '}') brackets--;
    // A stray bracket is the parser's to report.
    if (brackets < 0) return;
    if (brackets > MAX_DEPTH) throw tooDeep({ ...place, ...positionAt(text, offset) });
    if (ENTRY_MARKS.has(lexeme) && ++values > MAX_VALUES) {
      const problem = `The file has more than ${MAX_VALUES} values.`;
      throw new BundlebootError('LIMIT_EXCEEDED', problem, { ...place, fix: 'Move the data out of it.' });
    }
    if (lexeme.startsWith('*') && ++aliases > MAX_ALIASED_VALUES) throw tooManyAliases(place);
    if (!CONTROL_MARKS.has(lexeme)) offset += lexeme.length;
  }
}

/** YAML reserves a leading `%` and `@`, but Symfony's older files use them. The library objects, yet reads the text. */
function isUnquotedReference(code: string, character: string | undefined): boolean {
  return code === 'BAD_SCALAR_START' && (character === '%' || character === '@');
}

function isEmpty({ contents }: Document.Parsed): boolean {
  return contents === null || (isScalar(contents) && contents.type === 'PLAIN' && contents.source === '');
}

function syntaxError(error: YAMLError, text: string, place: Place): BundlebootError {
  let problem = error.message.replace(/\.?$/, '.');
  let fix = 'Check the indentation here, and put quotes around text that has ": ", " #" or brackets in it.';
  const line = text.split('\n', place.line).at(-1) ?? '';
  if (/^<{7} /m.test(text)) {
    [problem, fix] = ['The file has merge conflict markers.', 'Resolve the conflict.'];
  } else if (error.code === 'TAB_AS_INDENT' || /^ *\t/.test(line)) {
    [problem, fix] = ['The line is indented with a tab, which YAML does not allow.', 'Indent with spaces.'];
  } else if (FALSE_SEPARATOR.test(line)) {
    [problem, fix] = [FALSE_SEPARATOR_PROBLEM, 'Use an ordinary space.'];
  } else if (line.startsWith('```')) {
    [problem, fix] = ['The file has a Markdown code fence.', 'Remove the lines that start with "```".'];
  } else if (error.code === 'BAD_DQ_ESCAPE') {
    fix = 'Use single quotes around text with backslashes.';
  }
  return new BundlebootError('INVALID_YAML', problem, { ...place, fix });
}
