import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { BundlebootError } from '../support/errors/bundleboot-error.js';

export type Addition = [section: string, key: string, value: unknown];

export const treeOf = (text: string): Node => parseTree(text.replace(/^\uFEFF/, ' '))!;

/** Appends an entry to an object. The parser's own `modify()` would lay out the neighbouring lines anew. */
function append(text: string, object: Node, depth: number, key: string, value: unknown): string {
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const lineAt = (level: number): string => (text.includes('\r\n') ? '\r\n' : '\n') + unit.repeat(level);
  const entry = (indent: string): string => `${JSON.stringify(key)}: ${JSON.stringify(value, null, indent)}`;
  const laidOut = lineAt(depth + 1) + entry(unit).replaceAll('\n', lineAt(depth + 1));
  const [start, end] = [object.offset + 1, object.offset + object.length - 1];
  const last = object.children!.at(-1);
  if (last === undefined) return text.slice(0, start) + laidOut + lineAt(depth) + text.slice(end);
  const at = last.offset + last.length;
  return `${text.slice(0, at)},${text.slice(start, end).includes('\n') ? laidOut : ` ${entry('')}`}${text.slice(at)}`;
}

/** Adds keys, and leaves every other byte as it is. */
export function addToPackageJson(original: string, additions: Addition[]): string {
  const file = 'package.json';
  if (original.includes('\0')) {
    throw new BundlebootError('INVALID_ENCODING', 'It is in UTF-16.', {
      file,
      fix: 'Save it as UTF-8, as npm needs it.',
    });
  }
  return additions.reduce((text, [section, key, value]) => {
    const root = treeOf(text);
    const node = findNodeAtLocation(root, [section]);
    if (node === undefined) return append(text, root, 0, section, { [key]: value });
    if (node.type === 'object') return append(text, node, 1, key, value);
    throw new BundlebootError('INVALID_PACKAGE', `"${section}" must be an object.`, {
      file,
      fix: 'Correct or remove it.',
    });
  }, original);
}

/** Appends to a list, which takes the place of any other value. Every other byte stays as it is. */
export function appendToPackageJson(text: string, section: string, key: string, item: string): string {
  const node = findNodeAtLocation(treeOf(text), [section, key]);
  if (node === undefined) return addToPackageJson(text, [[section, key, [item]]]);
  const last = node.type === 'array' ? node.children!.at(-1) : undefined;
  if (last === undefined)
    return text.slice(0, node.offset) + JSON.stringify([item]) + text.slice(node.offset + node.length);
  const gap = /\r?\n[ \t]*$/.exec(text.slice(node.offset, last.offset))?.[0] ?? ' ';
  const at = last.offset + last.length;
  return `${text.slice(0, at)},${gap}${JSON.stringify(item)}${text.slice(at)}`;
}
