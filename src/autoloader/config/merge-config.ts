import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { setOwn, type Json, type JsonMap } from '../../support/files/json-value.js';
import { placeIn, unknownTag, type YamlFile } from './yaml-files.js';
import type { Scalar, YamlNode } from '../../support/yaml/yaml-node.js';
import type { MergedConfig } from './merged-config.js';
import type { OriginChildren, OriginNode, OriginTable } from './origins.js';
import { REFERENCE_TAGS, REPLACE } from './references.js';

/** A top-level key of a file, with its value. */
export interface Section {
  key: string;
  node: YamlNode;
  file: YamlFile;
}

interface Merged {
  value: Scalar | Merged[] | Map<string, Merged>;
  file: YamlFile;
  node: YamlNode;
}

/** Left in `services` for the container, as `{ "!tag": value }`. */
const SERVICE_TAGS = ['!tagged_iterator'];
const REPLACED_BY_ENTRY = ['parameters', 'services'];

function tagsIn(section: string): readonly string[] {
  if (section === 'services') return SERVICE_TAGS;
  return section === 'parameters' || section === 'kernel' ? [] : REFERENCE_TAGS;
}

const isReference = ({ tag }: YamlNode): boolean => REFERENCE_TAGS.some((each) => each === tag);

function holdsReference({ node, value }: Merged): boolean {
  return isReference(node) || (typeof value === 'object' && value !== null && [...value.values()].some(holdsReference));
}

export function checkReferenceTag(node: YamlNode, file: YamlFile): void {
  if (!isReference(node) || (typeof node.value === 'string' && node.value.trim() !== '')) return;
  const fix = `Write it as in "${node.tag} ${node.tag === '!import' ? './auth.js#validate' : 'app.users::check'}".`;
  throw new BundlebootError('INVALID_YAML', `"${node.tag}" must be followed by a name.`, {
    ...placeIn(file, node),
    fix,
  });
}

export function mergeSections(sections: Section[]): Omit<MergedConfig, 'warnings'> {
  const merged = new Map<string, Merged>();
  for (const { key, node, file } of sections) {
    const byEntry = REPLACED_BY_ENTRY.includes(key);
    if (byEntry && node.value !== null && !(node.value instanceof Map)) {
      const details = { ...placeIn(file, node), fix: 'Write an indented "name: value" line for each entry.' };
      throw new BundlebootError('INVALID_CONFIG', `"${key}" must be a map.`, details);
    }
    // A section whose lines are all commented out must not wipe what earlier files set.
    if (node.value === null && node.tag === undefined && merged.has(key)) continue;
    const filled = byEntry && node.value === null ? { ...node, value: new Map<string, YamlNode>() } : node;
    merged.set(key, merge(merged.get(key), filled, file, tagsIn(key), byEntry));
  }
  const files = new Map<YamlFile, number>();
  const origins = entryOrigins(merged, files);
  const table: OriginTable = {
    files: [...files.keys()].map(({ name, root, package: owner }) => (owner ? [name, root, owner] : [name, root])),
    sections: origins,
  };
  const referring = [...merged].filter(([, section]) => holdsReference(section)).map(([key]) => key);
  return { values: entryValues(merged), origins: JSON.stringify(table), ...(referring.length > 0 && { referring }) };
}

function merge(
  earlier: Merged | undefined,
  node: YamlNode,
  file: YamlFile,
  tags: readonly string[],
  byEntry = false,
): Merged {
  const { tag, value } = node;
  if (tag !== undefined && tag !== REPLACE) {
    if (!tags.includes(tag)) throw unknownTag(file, node, didYouMean(tag, [REPLACE, ...tags]));
    checkReferenceTag(node, file);
    return { value: new Map([[tag, merge(undefined, { ...node, tag: undefined }, file, tags)]]), file, node };
  }
  const base = tag === REPLACE || (earlier !== undefined && isReference(earlier.node)) ? undefined : earlier?.value;
  if (Array.isArray(value)) {
    const items = Array.isArray(base) ? base : [];
    for (const item of value) items.push(merge(undefined, item, file, tags));
    return { value: items, file, node };
  }
  if (!(value instanceof Map)) return { value, file, node };
  const entries = base instanceof Map ? base : new Map<string, Merged>();
  for (const [key, entry] of value) entries.set(key, merge(byEntry ? undefined : entries.get(key), entry, file, tags));
  return { value: entries, file, node };
}

function entryValues(entries: Map<string, Merged>): JsonMap {
  const map: JsonMap = {};
  for (const [key, entry] of entries) setOwn(map, key, valueOf(entry));
  return map;
}

function valueOf({ value }: Merged): Json {
  return value instanceof Map ? entryValues(value) : Array.isArray(value) ? value.map(valueOf) : value;
}

function entryOrigins(entries: Map<string, Merged>, files: Map<YamlFile, number>): OriginChildren {
  const map: Record<string, OriginNode> = {};
  for (const [key, entry] of entries) setOwn(map, key, originNode(entry, files));
  return map;
}

function originNode({ value, file, node }: Merged, files: Map<YamlFile, number>): OriginNode {
  if (!files.has(file)) files.set(file, files.size);
  const origin: OriginNode = [files.get(file)!, node.line, node.column];
  if (value instanceof Map) origin[3] = entryOrigins(value, files);
  else if (Array.isArray(value)) origin[3] = value.map((item) => originNode(item, files));
  return origin;
}
