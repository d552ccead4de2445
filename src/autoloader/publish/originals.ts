import { findEntry, type Package } from '../discovery/package.js';
import { joinPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';
import { yamlSlots, type FileKind } from './layout.js';

export interface Original {
  kind: FileKind;
  slot: string;
  /** Missing if the package ships no file for the slot. */
  file: string | undefined;
}

const LONG_NAMES: Record<string, string> = { dev: 'development', prod: 'production' };

type Shipper = Pick<Package, 'name' | 'dir'>;

function findConfigFolder(reader: Reader, pkg: Shipper): string | undefined {
  const entries = [...(reader.list(pkg.dir)?.keys() ?? [])];
  return entries
    .filter((entry) => entry.toLowerCase() === 'resources')
    .map((entry) => joinPath(pkg.dir, entry, 'config'))
    .find((folder) => reader.list(folder) !== undefined);
}

/** The four files that a package can ship for an environment, in load order. */
export function findOriginals(reader: Reader, pkg: Shipper, environment: string): Original[] {
  const folder = findConfigFolder(reader, pkg);
  const find = (...stems: string[]): string | undefined => {
    const names = stems.flatMap((stem) => [`${stem}.yml`, `${stem}.yaml`]);
    const name = folder === undefined ? undefined : findEntry(reader.list(folder), names);
    return name === undefined ? undefined : `${folder}/${name}`;
  };
  const spellings = Object.hasOwn(LONG_NAMES, environment) ? [environment, LONG_NAMES[environment]!] : [environment];
  return (['config', 'routing'] as const).flatMap((kind) => {
    const [common, specific] = yamlSlots(pkg.name, kind, environment);
    return [
      { kind, slot: common, file: find(kind) },
      { kind, slot: specific, file: find(...spellings.map((each) => `${kind}_${each}`)) },
    ];
  });
}
