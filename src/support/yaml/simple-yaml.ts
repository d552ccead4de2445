import { plainScalar } from './plain-scalar.js';
import type { YamlNode } from './yaml-node.js';

// Loading and warming up the `yaml` library takes a quarter of a first boot, and most files need none of its power.
// This reads those whose every value ends on its own line and has no anchor, tag or escape. It reports no fault: at
// anything else it gives up, and the library decides. A test holds the two to the same result.

const MAX_LENGTH = 64 * 1024;
const MAX_NESTING = 16;
/** Tabs, special spaces and control characters. */
const UNUSUAL = /[^\n -~\u00A1-\u167F\u2010-\u2027]/;

const QUOTED = String.raw`'(?:[^']|'')*'|"[^"\\]*"`;
const KEY = new RegExp(String.raw`(\w[\w.@/-]{0,200}|'[^']{0,200}'):(?: +|$)`, 'y');
const DASH = /- +/y;
const scalar = (character: string): RegExp =>
  new RegExp(String.raw`${QUOTED}|(?:[\w./~^$\\]|-(?=\d))(?:(?: +|:*)${character}|:*#)*`, 'y');
const BLOCK_SCALAR = scalar('[^ :#]');
const FLOW_SCALAR = scalar(String.raw`[^ :#,[\]{}]`);
const COMMA = / *, */y;
const OPENING = /[[{] */y;
const CLOSING = { '[': / *]/y, '{': / *}/y };
const LINE_END = /$| *(?<= )(?:#.*)?$/y;

type Value = YamlNode['value'];

const NOT_SIMPLE = new Error('not simple');

class SimpleReader {
  readonly #lines: string[];
  #row = -1;
  /** At the start of a line its indentation, and -1 after the last line. */
  #at = 0;
  #nesting = 0;

  constructor(text: string) {
    this.#lines = text.split('\n');
    this.#nextLine();
  }

  document(): YamlNode {
    if (this.#at === -1) return { value: null, line: 1, column: 1 };
    const root = this.#node(() => this.#block());
    if (this.#at !== -1) throw NOT_SIMPLE;
    return root;
  }

  #block(): Value {
    const indent = this.#at;
    if (this.#sees(DASH)) {
      const items: YamlNode[] = [];
      while (this.#at === indent && this.#take(DASH))
        items.push(this.#node(() => (this.#sees(KEY) ? this.#block() : this.#restOfLine())));
      return items;
    }
    const entries = new Map<string, YamlNode>();
    while (this.#at === indent) {
      this.#entry(entries, () => {
        if (!this.#sees(LINE_END)) return this.#restOfLine();
        this.#nextLine();
        return this.#at > indent || (this.#at === indent && this.#sees(DASH)) ? this.#block() : null;
      });
    }
    return entries;
  }

  #restOfLine(): Value {
    const value = this.#inline(BLOCK_SCALAR);
    this.#expect(LINE_END);
    this.#nextLine();
    return value;
  }

  #inline(pattern: RegExp): Value {
    const bracket = this.#take(OPENING)?.[0][0] as '[' | '{' | undefined;
    if (bracket === undefined) {
      const [text] = this.#expect(pattern);
      if (text[0] === "'") return text.slice(1, -1).replaceAll("''", "'");
      return text[0] === '"' ? text.slice(1, -1) : plainScalar(text);
    }
    const collection = bracket === '[' ? ([] as YamlNode[]) : new Map<string, YamlNode>();
    if (this.#take(CLOSING[bracket])) return collection;
    do {
      if (Array.isArray(collection)) collection.push(this.#node(() => this.#inline(FLOW_SCALAR)));
      else this.#entry(collection, () => this.#inline(FLOW_SCALAR));
    } while (this.#take(COMMA));
    this.#expect(CLOSING[bracket]);
    return collection;
  }

  #entry(entries: Map<string, YamlNode>, read: () => Value): void {
    let key = '';
    const node = this.#node(() => {
      key = this.#expect(KEY)[1]!.replaceAll("'", '');
      return read();
    });
    if (entries.has(key)) throw NOT_SIMPLE;
    entries.set(key, node);
  }

  #node(read: () => Value): YamlNode {
    if (++this.#nesting > MAX_NESTING) throw NOT_SIMPLE;
    const [line, column] = [this.#row + 1, this.#at + 1];
    const value = read();
    this.#nesting--;
    return { value, tag: undefined, line, column };
  }

  /** Goes to the next line that is neither empty nor a comment. */
  #nextLine(): void {
    do this.#at = this.#lines[++this.#row]?.search(/[^ ]/) ?? -1;
    while (this.#row < this.#lines.length && (this.#at === -1 || this.#lines[this.#row]![this.#at] === '#'));
  }

  #sees(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    return pattern.exec(this.#lines[this.#row]!);
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    const match = this.#sees(pattern);
    if (match !== null) this.#at = pattern.lastIndex;
    return match;
  }

  #expect(pattern: RegExp): RegExpExecArray {
    const match = this.#take(pattern);
    if (match === null) throw NOT_SIMPLE;
    return match;
  }
}

/** What `parseYaml()` gives for this text, or `undefined` if it takes the library to say. */
export function readSimpleYaml(text: string): YamlNode | undefined {
  if (text.length > MAX_LENGTH || UNUSUAL.test(text)) return undefined;
  try {
    return new SimpleReader(text).document();
  } catch (error) {
    if (error !== NOT_SIMPLE) throw error;
    return undefined;
  }
}
