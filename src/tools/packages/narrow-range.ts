import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findNodeAtLocation } from 'jsonc-parser';
import semver from 'semver';
import { writeFiles } from '../../support/files/write-files.js';
import { treeOf } from '../add-to-json.js';
import type { WantedPackage } from './wanted-package.js';

const SECTIONS = ['dependencies', 'devDependencies', 'optionalDependencies'];

/**
 * Puts the range that was asked for in place of a saved one that goes beyond the catalog's, and returns whether it did.
 * pnpm saves a caret or a tilde, by what the app had before, whatever range or flag it is given.
 */
export async function narrowSavedRange(projectDir: string, { entry, version }: WantedPackage): Promise<boolean> {
  if (entry === undefined) return false;
  const original = readFileSync(join(projectDir, 'package.json'), 'utf8');
  const text = SECTIONS.reduce((json, section) => {
    const node = findNodeAtLocation(treeOf(json), [section, entry.package]);
    const saved = node && semver.validRange(String(node.value));
    if (!saved || semver.subset(saved, entry.version)) return json;
    return json.slice(0, node.offset) + JSON.stringify(version) + json.slice(node.offset + node.length);
  }, original);
  if (text === original) return false;
  await writeFiles(projectDir, [{ file: 'package.json', bytes: Buffer.from(text) }], { within: '.' });
  return true;
}
