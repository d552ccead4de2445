import { createScanner, parseTree, printParseErrorCode, type Node, type ParseError } from 'jsonc-parser';
import { BundlebootError, type Place } from '../errors/bundleboot-error.js';
import { decodeText, positionAt } from './decode.js';
import { setOwn, type Json, type JsonMap } from './json-value.js';
import { MAX_DEPTH } from './limits.js';

/** A key of an object, as written. Unlike a parsed object, a list of these keeps the order and any repeats. */
export interface JsonEntry {
  key: string;
  value: Json;
  place: () => Place;
  entries: () => JsonEntry[];
}

export interface JsonDocument {
  value: Json;
  entries: JsonEntry[];
  /** Where a key or item stands, or the nearest one above it. */
  locate: (path: readonly (string | number)[]) => Place;
}

const EXPECTED: Record<string, string> = {
  CommaExpected: 'A comma is missing.',
  ColonExpected: 'A colon is missing.',
  CloseBraceExpected: 'A closing "}" is missing.',
  CloseBracketExpected: 'A closing "]" is missing.',
  EndOfFileExpected: 'There is more text after the end of the JSON.',
  PropertyNameExpected: 'A key in double quotes is missing.',
  ValueExpected: 'A value is missing.',
  UnexpectedEndOfString: 'A string has no closing quote.',
  UnexpectedEndOfComment: 'A comment is not closed.',
  InvalidEscapeCharacter: 'A backslash in a string must be doubled.',
  InvalidCharacter: 'A string has a raw tab or control character.',
};

function causeOf(text: string, { error, offset, length }: ParseError): string {
  const token = text.slice(offset, offset + length);
  if (text.trim() === '') return 'The file is empty.';
  if (/^<{7} /m.test(text)) return 'The file has merge conflict markers.';
  if (token.startsWith("'")) return 'JSON needs double quotes, not single quotes.';
  if (/^[\u2018-\u201F]/.test(token)) return 'JSON needs straight double quotes, not typographic ones.';
  if (/^\s/.test(token)) return 'There is a non-breaking or other unusual space; use an ordinary one.';
  return (
    EXPECTED[printParseErrorCode(error)] ?? `${JSON.stringify(token.slice(0, 20))} is unexpected or lacks its quotes.`
  );
}

/** The parser recurses, so depth is counted before it runs. */
function checkDepth(text: string, place: Place): void {
  if (text.split(/[[{]/, MAX_DEPTH + 1).length <= MAX_DEPTH) return;
  const scanner = createScanner(text, true);
  for (let depth = 0; scanner.getPosition() < text.length;) {
    scanner.scan();
    const first = text[scanner.getTokenOffset()];
    if (first === '}' || first === ']') depth = Math.max(0, depth - 1);
    if ((first !== '{' && first !== '[') || ++depth <= MAX_DEPTH) continue;
    throw new BundlebootError('LIMIT_EXCEEDED', `It is nested more than ${MAX_DEPTH} levels deep.`, {
      ...place,
      ...positionAt(text, scanner.getTokenOffset()),
      fix: 'Flatten it.',
    });
  }
}

function valueOf(node: Node): Json {
  if (node.type === 'array') return node.children!.map(valueOf);
  if (node.type !== 'object') return node.value as Json;
  const map: JsonMap = {};
  for (const { children } of node.children!) setOwn(map, children![0]!.value as string, valueOf(children![1]!));
  return map;
}

/** Parses JSON that a person wrote: any Unicode encoding, comments and trailing commas. */
export function parseJsonDocument(bytes: Uint8Array, place: Place): JsonDocument {
  const text = decodeText(bytes, place);
  const at = (offset: number): Place => ({ ...place, ...positionAt(text, offset) });
  checkDepth(text, place);
  const refuse = (error: ParseError): never => {
    throw new BundlebootError('INVALID_JSON', `Invalid JSON. ${causeOf(text, error)}`, {
      ...at(error.offset),
      fix: 'Correct the file at that position.',
    });
  };
  // Stops at the first error: the parser would go on, and its recovery nests without the bound checked above.
  const errors = Object.assign([] as ParseError[], { push: refuse });
  const root = parseTree(text, errors, { allowTrailingComma: true })!;

  const entriesOf = (node: Node): JsonEntry[] =>
    (node.type === 'object' ? node.children! : []).map(({ children, offset }) => ({
      key: children![0]!.value as string,
      value: valueOf(children![1]!),
      place: () => at(offset),
      entries: () => entriesOf(children![1]!),
    }));
  const locate = (path: readonly (string | number)[]): Place => {
    let [node, offset] = [root, root.offset];
    for (const key of path) {
      const child: Node | undefined =
        node.type === 'object'
          ? node.children!.findLast(({ children }) => children![0]!.value === key)
          : node.children?.[Number(key)];
      if (child === undefined) break;
      [node, offset] = [child.type === 'property' ? child.children![1]! : child, child.offset];
    }
    return at(offset);
  };
  return { value: valueOf(root), entries: entriesOf(root), locate };
}
