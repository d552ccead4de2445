import { isDeepStrictEqual } from 'node:util';
import { diff3Merge, diffIndices } from 'node-diff3';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { parseJsonDocument } from '../../support/files/json-document.js';
import { getOwn, isMap } from '../../support/files/json-value.js';
import { parseYaml } from '../../support/yaml/parse-yaml.js';
import type { YamlNode } from '../../support/yaml/yaml-node.js';

/** The merged lines, or else the line of the copy where the changes clash, if there is one such place. */
export type Merged = { lines: string[] } | { lines?: undefined; line?: number };

/** A tag stands as a map with one key, so that changing it changes the value. */
function dataOfNode({ tag, value }: YamlNode): unknown {
  const data =
    value instanceof Map
      ? Object.fromEntries([...value].map(([key, node]) => [key, dataOfNode(node)]))
      : Array.isArray(value)
        ? value.map(dataOfNode)
        : value;
  return tag === undefined ? data : { [tag]: data };
}

/** `undefined` if it does not parse. */
function dataOf(lines: string[], file: string): unknown {
  const text = `${lines.join('\n')}\n`;
  try {
    return file.endsWith('.json')
      ? parseJsonDocument(Buffer.from(text), { file }).value
      : dataOfNode(parseYaml(text, { file }));
  } catch (error) {
    if (error instanceof BundlebootError) return undefined;
    throw error;
  }
}

/** Whether each value was changed by one side at most, and `merged` has that side's. */
function keepsBoth(values: unknown[]): boolean {
  const [base, mine, theirs, merged] = values;
  if (isDeepStrictEqual(mine, base)) return isDeepStrictEqual(merged, theirs);
  if (isDeepStrictEqual(theirs, base) || isDeepStrictEqual(theirs, mine)) return isDeepStrictEqual(merged, mine);
  if (!values.every(isMap)) return false;
  const keys = new Set(values.flatMap((map) => Object.keys(map)));
  return [...keys].every((key) => keepsBoth(values.map((map) => getOwn(map, key))));
}

/** Applies changes that only touch each other. `undefined` if two are to one line, or insert at one place. */
function interleave(base: string[], sides: string[][]): string[] | undefined {
  const changes = sides
    .flatMap((side) => diffIndices(base, side))
    .map(({ buffer1: [start, length], buffer2Content: lines }) => ({ start, end: start + length, lines }))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  const parts: string[][] = [];
  let last = { start: -1, end: 0 };
  for (const change of changes) {
    if (isDeepStrictEqual(change, last)) continue;
    if (change.start < last.end || change.end === last.start) return undefined;
    parts.push(base.slice(last.end, change.start), change.lines);
    last = change;
  }
  return [...parts.flat(), ...base.slice(last.end)];
}

/**
 * Merges three ways. Changes to neighbouring lines may belong together, as a key and the value below it do, so they are
 * merged only if the data shows that they do not. Changes far apart can still clash, by adding the same key.
 */
export function mergeText(baseText: string, mineText: string, theirText: string, file: string): Merged {
  const split = (text: string): string[] => text.replace(/\n$/, '').split('\n');
  const [base, mine, theirs] = [split(baseText), split(mineText), split(theirText)];
  const parts: string[][] = [];
  let line: number | undefined;
  for (const { ok, conflict } of diff3Merge(mine, base, theirs)) {
    if (conflict) line ??= Math.min(conflict.aIndex + 1, mine.length);
    const part = conflict ? interleave(conflict.o, [conflict.a, conflict.b]) : ok;
    if (part === undefined) return { line: Math.min(conflict!.aIndex + 1, mine.length) };
    parts.push(part);
  }
  const lines = parts.flat();
  const merged = dataOf(lines, file);
  if (merged === undefined) return { line };
  const isSafe = line === undefined || keepsBoth([...[base, mine, theirs].map((each) => dataOf(each, file)), merged]);
  return isSafe ? { lines } : { line };
}
