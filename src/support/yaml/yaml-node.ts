import { setOwn, type Json, type JsonMap } from '../files/json-value.js';

export type Scalar = string | number | boolean | null;

/** A parsed value. An entry of a map has its key's position. Aliases share their anchor's content: never change it. */
export interface YamlNode {
  readonly value: Scalar | YamlNode[] | Map<string, YamlNode>;
  /** A tag of the file's own, such as `!replace`. */
  readonly tag?: string;
  readonly line: number;
  readonly column: number;
}

/** How many values aliases may still add. The files of one load share it, so that many small bombs add up. */
export interface AliasBudget {
  left: number;
}

export const MAX_ALIASED_VALUES = 100_000;

export function newAliasBudget(): AliasBudget {
  return { left: MAX_ALIASED_VALUES };
}

/** The plain value of a node. `onTag` is told of each tagged node. */
export function toJson(node: YamlNode, onTag?: (tagged: YamlNode) => void): Json {
  const { value } = node;
  if (node.tag !== undefined) onTag?.(node);
  if (Array.isArray(value)) return value.map((item) => toJson(item, onTag));
  if (!(value instanceof Map)) return value;
  const map: JsonMap = {};
  for (const [key, entry] of value) setOwn(map, key, toJson(entry, onTag));
  return map;
}
