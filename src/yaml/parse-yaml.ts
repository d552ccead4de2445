import { Composer, isScalar, Lexer, LineCounter, Parser, type CST, type Document, type YAMLError } from 'yaml';
import { BundlebootError, type Place } from '../errors/bundleboot-error.js';
import { MAX_DEPTH } from '../files/limits.js';
import { MAX_ALIASED_VALUES, NodeConverter, tooDeep, type AliasBudget, type Locate } from './convert-nodes.js';
import type { YamlNode } from './yaml-node.js';

// Scalars are typed and keys compared by `NodeConverter`; the library's own check of keys takes quadratic time.
const OPTIONS = { schema: 'failsafe', resolveKnownTags: false, merge: false, uniqueKeys: false } as const;

/** Besides the collections, the parser's stack holds the document and a scalar. */
const MAX_STACK = MAX_DEPTH + 2;

export function newAliasBudget(): AliasBudget {
  return { left: MAX_ALIASED_VALUES };
}

/** Parses decoded text. An empty file is `null`. */
export function parseYaml(text: string, place: Place, budget: AliasBudget = newAliasBudget()): YamlNode {
  const lines = new LineCounter();
  const locate: Locate = (offset) => {
    const { line, col } = lines.linePos(offset);
    return { package: place.package, file: place.file, line, column: col };
  };
  let contents: Document.Parsed['contents'] = null;
  for (const document of new Composer(OPTIONS).compose(tokenize(text, lines, locate), true, text.length)) {
    const error = document.errors.find((each) => !isUnquotedReference(each, text));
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

/** YAML reserves a leading `%` and `@`, but Symfony's older files use them. The library objects, yet reads the text. */
function isUnquotedReference({ code, pos }: YAMLError, text: string): boolean {
  return code === 'BAD_SCALAR_START' && (text[pos[0]] === '%' || text[pos[0]] === '@');
}

function isEmpty({ contents }: Document.Parsed): boolean {
  return contents === null || (isScalar(contents) && contents.type === 'PLAIN' && contents.source === '');
}

function syntaxError(error: YAMLError, text: string, place: Place): BundlebootError {
  let problem = error.message.replace(/\.?$/, '.');
  let fix = 'Check the indentation here, and put quotes around text that has ": ", " #" or brackets in it.';
  if (/^<{7} /m.test(text)) {
    [problem, fix] = ['The file has merge conflict markers.', 'Resolve the conflict.'];
  } else if (error.code === 'TAB_AS_INDENT' || /^ *\t/.test(text.split('\n', place.line).at(-1) ?? '')) {
    [problem, fix] = ['The line is indented with a tab, which YAML does not allow.', 'Indent with spaces.'];
  } else if (error.code === 'BAD_DQ_ESCAPE') {
    fix = 'Use single quotes around text with backslashes.';
  }
  return new BundlebootError('INVALID_YAML', problem, { ...place, fix });
}
