import { getOwn } from '../../support/files/json-value.js';
import type { MergedConfig, Origin } from './merged-config.js';

/** An index into the table of files, a position, and the same for a list's items or a map's entries. */
export type OriginNode = [file: number, line: number, column: number, children?: OriginChildren];
export type OriginChildren = OriginNode[] | { [key: string]: OriginNode };

/** What `MergedConfig.origins` holds. */
export interface OriginTable {
  files: [file: string, root: string, packageName?: string][];
  sections: OriginChildren;
}

const tables = new WeakMap<MergedConfig, OriginTable>();

/** Where the value at `path` was set, or else the nearest value above it. A merged map names the last file to add to it. */
export function originOf(merged: MergedConfig, path: readonly (string | number)[]): Origin | undefined {
  if (!merged.origins) return undefined;
  const table = tables.get(merged) ?? (JSON.parse(merged.origins) as OriginTable);
  tables.set(merged, table);
  let nearest: OriginNode | undefined;
  let children: OriginChildren | undefined = table.sections;
  for (const key of path) {
    const node: OriginNode | undefined = Array.isArray(children) ? children[Number(key)] : getOwn(children, `${key}`);
    if (node === undefined) break;
    nearest = node;
    children = node[3];
  }
  if (nearest === undefined) return undefined;
  const [index, line, column] = nearest;
  const [file, root, name] = table.files[index]!;
  return { ...(name === undefined ? {} : { package: name }), file, line, column, root };
}
