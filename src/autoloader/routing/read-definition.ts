import { didYouMean } from '../../support/errors/suggest.js';
import { setOwn, type Json, type JsonMap } from '../../support/files/json-value.js';
import type { YamlNode } from '../../support/yaml/yaml-node.js';
import { checkReferenceTag } from '../config/merge-config.js';
import { REFERENCE_TAGS, REPLACE } from '../config/references.js';
import { unknownTag, type YamlFile } from '../config/yaml-files.js';

const FASTIFY_TAGS = [REPLACE, ...REFERENCE_TAGS];

function read(node: YamlNode, file: YamlFile, tags: string[], isTop: boolean): Json {
  const { tag, value } = node;
  if (tag !== undefined) {
    if (!tags.includes(tag)) throw unknownTag(file, node, didYouMean(tag, tags));
    checkReferenceTag(node, file);
    return { [tag]: read({ ...node, tag: undefined }, file, tags, false) };
  }
  if (Array.isArray(value)) return value.map((item) => read(item, file, tags, false));
  if (!(value instanceof Map)) return value;
  const map: JsonMap = {};
  for (const [key, entry] of value)
    setOwn(map, key, read(entry, file, isTop && key === 'fastify' ? FASTIFY_TAGS : tags, false));
  return map;
}

/** The plain value of a routing file's entry. Only `fastify` may hold tags, which stand as `{ "!tag": value }`. */
export function readDefinition(node: YamlNode, file: YamlFile): Json {
  return read(node, file, [], true);
}
