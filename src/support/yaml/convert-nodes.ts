import { isAlias, isMap, isScalar, type Alias, type ParsedNode, type Scalar, type YAMLMap } from 'yaml';
import { BundlebootError, type Place } from '../errors/bundleboot-error.js';
import { MAX_DEPTH } from '../files/limits.js';
import { plainScalar } from './plain-scalar.js';
import { MAX_ALIASED_VALUES, type AliasBudget, type YamlNode } from './yaml-node.js';

export type Locate = (offset: number) => Place & { line: number; column: number };

const CHARACTERS_PER_VALUE = 64;
/** `key: value` or `- item` with a special space, which YAML takes for one piece of text. */
export const FALSE_SEPARATOR = /^ *(?:[\w.@-]+:|-)[\u00A0\u2000-\u200B\u202F\u3000]/;
export const FALSE_SEPARATOR_PROBLEM = 'A no-break or other special space follows ":" or "-".';
const STANDARD_TAG = 'tag:yaml.org,2002:';
const STANDARD_TYPES: Record<string, (value: YamlNode['value']) => boolean> = {
  str: (value) => typeof value === 'string',
  int: Number.isInteger,
  float: (value) => typeof value === 'number',
  bool: (value) => typeof value === 'boolean',
  null: (value) => value === null,
  seq: Array.isArray,
  map: (value) => value instanceof Map,
};

export function tooDeep(place: Place): BundlebootError {
  const problem = `Values are nested more than ${MAX_DEPTH} levels deep.`;
  return new BundlebootError('LIMIT_EXCEEDED', problem, { ...place, fix: 'Flatten the structure.' });
}

export function tooManyAliases(place: Place): BundlebootError {
  const problem = `YAML aliases expand to more than ${MAX_ALIASED_VALUES} values.`;
  return new BundlebootError('LIMIT_EXCEEDED', problem, { ...place, fix: 'Use fewer aliases of aliases.' });
}

/** Turns the library's nodes into `YamlNode`s: types, aliases, merge keys and their limits. */
export class NodeConverter {
  readonly #locate: Locate;
  readonly #budget: AliasBudget;
  /** `undefined` while the anchored value is still being read. */
  readonly #anchors = new Map<string, YamlNode | undefined>();

  constructor(locate: Locate, budget: AliasBudget) {
    this.#locate = locate;
    this.#budget = budget;
  }

  /** `depth` counts the collections around the node; `offset` is where to say that it stands. */
  convert(node: ParsedNode | null, depth: number, offset: number): YamlNode {
    const { line, column } = this.#locate(offset);
    if (node === null) return { value: null, line, column };
    if (isAlias(node)) return { ...this.#follow(node, depth), line, column };
    if (!isScalar(node) && depth >= MAX_DEPTH) throw tooDeep(this.#locate(offset));
    if (isScalar(node) && node.type === 'PLAIN' && FALSE_SEPARATOR.test(node.source)) {
      this.#fail(node.range[0], FALSE_SEPARATOR_PROBLEM, 'Use an ordinary space, or put quotes around the text.');
    }
    if (node.anchor) this.#anchors.set(node.anchor, undefined);
    const value = isScalar(node)
      ? scalarOf(node)
      : isMap(node)
        ? this.#entries(node, depth + 1)
        : node.items.map((item) => this.convert(item, depth + 1, item.range[0]));
    const converted = { value, tag: this.#ownTag(node.tag, value, offset), line, column };
    if (node.anchor) this.#anchors.set(node.anchor, converted);
    return converted;
  }

  #entries(map: YAMLMap.Parsed, depth: number): Map<string, YamlNode> {
    const entries = new Map<string, YamlNode>();
    const written = new Map<string, number>();
    for (const { key, value } of map.items) {
      const offset = key.range[0];
      const name = this.#keyOf(key, depth);
      if (name === '<<' && isScalar(key) && key.type === 'PLAIN') {
        this.#mergeInto(entries, this.convert(value, depth - 1, offset), offset);
        continue;
      }
      const first = written.get(name);
      if (first !== undefined) {
        const problem = `The key "${name}" is already set on line ${this.#locate(first).line}.`;
        this.#fail(offset, problem, 'Join the two, or remove one.');
      }
      written.set(name, offset);
      entries.set(name, this.convert(value, depth, offset));
    }
    return entries;
  }

  #keyOf(key: ParsedNode, depth: number): string {
    const offset = key.range[0];
    const { value, tag } = this.convert(key, depth, offset);
    if (tag !== undefined || (typeof value === 'object' && value !== null)) {
      this.#fail(offset, 'A key must be plain text.', 'Put quotes around text that starts with "{", "[" or "!".');
    }
    if (!isScalar(key)) return String(value);
    if (key.type === 'PLAIN' && /^[\s\u200B]/.test(key.source)) {
      this.#fail(offset, 'The line is indented with a no-break or other special space.', 'Use ordinary spaces.');
    }
    return key.source;
  }

  #mergeInto(entries: Map<string, YamlNode>, merged: YamlNode, offset: number): void {
    for (const { value } of Array.isArray(merged.value) ? merged.value : [merged]) {
      if (!(value instanceof Map)) this.#fail(offset, '"<<" takes a map or a list of maps.', 'Write "<<: *anchor".');
      for (const [name, entry] of value) if (!entries.has(name)) entries.set(name, entry);
    }
  }

  #follow({ source, range }: Alias.Parsed, depth: number): YamlNode {
    const target = this.#anchors.get(source);
    if (target === undefined) {
      const fault = this.#anchors.has(source) ? 'is inside its own anchor' : 'has no anchor above it';
      this.#fail(range[0], `The alias "*${source}" ${fault}.`, 'Put quotes around text that starts with "*".');
    }
    this.#charge(target, depth, range[0]);
    return target;
  }

  /** Walks what an alias stands for. The budget bounds the walk itself. */
  #charge({ value }: YamlNode, depth: number, offset: number): void {
    this.#budget.left -= 1 + (typeof value === 'string' ? value.length / CHARACTERS_PER_VALUE : 0);
    if (this.#budget.left < 0) throw tooManyAliases(this.#locate(offset));
    if (typeof value !== 'object' || value === null) return;
    if (depth >= MAX_DEPTH) throw tooDeep(this.#locate(offset));
    for (const [key, child] of value.entries()) {
      if (typeof key === 'string') this.#budget.left -= key.length / CHARACTERS_PER_VALUE;
      this.#charge(child, depth + 1, offset);
    }
  }

  #ownTag(tag: string | undefined, value: YamlNode['value'], offset: number): string | undefined {
    if (tag === undefined || tag === '!') return undefined;
    if (!tag.startsWith(STANDARD_TAG)) return tag;
    const type = tag.slice(STANDARD_TAG.length);
    const fix = 'Remove the tag.';
    if (!Object.hasOwn(STANDARD_TYPES, type)) this.#fail(offset, `The tag "!!${type}" is not supported.`, fix);
    if (!STANDARD_TYPES[type]!(value)) this.#fail(offset, `The value does not fit its tag "!!${type}".`, fix);
    return undefined;
  }

  #fail(offset: number, problem: string, fix: string): never {
    throw new BundlebootError('INVALID_YAML', problem, { ...this.#locate(offset), fix });
  }
}

function scalarOf({ source, tag, type }: Scalar.Parsed): YamlNode['value'] {
  if (tag === '!' || tag === `${STANDARD_TAG}str`) return source;
  return type === 'PLAIN' || tag?.startsWith(STANDARD_TAG) ? plainScalar(source) : source;
}
