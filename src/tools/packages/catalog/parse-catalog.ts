import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import { parseJsonDocument, type JsonDocument } from '../../../support/files/json-document.js';
import { isMap } from '../../../support/files/json-value.js';
import { refuseNewerFormat } from '../../../support/files/stored-format.js';
import { validate, type KeyPath } from '../../../support/files/validate.js';
import type { Catalog, CatalogEntry, Requirements } from './catalog.js';
import { isRange, isRegistryName } from './names.js';

const FORMAT_VERSION = 1;

interface WrittenEntry extends Partial<Omit<CatalogEntry, 'requirements'>> {
  requirements?: Partial<Requirements>;
}

const KINDS = {
  'package name': { holds: isRegistryName, fix: 'Write its name in the registry, such as "@acme/blog-bundle".' },
  'version range': {
    holds: isRange,
    fix: 'Write a range such as "^1.2.0". Tags, paths, URLs and aliases are refused.',
  },
};

function readEntry(written: WrittenEntry, locate: JsonDocument['locate']): CatalogEntry {
  const read = (kind: keyof typeof KINDS, text: string, ...path: KeyPath): string => {
    if (KINDS[kind].holds(text.trim())) return text.trim();
    const problem = `${JSON.stringify(text.slice(0, 80))} is no ${kind}.`;
    throw new BundlebootError('INVALID_CATALOG', problem, { ...locate(path), fix: KINDS[kind].fix });
  };
  const {
    description = '',
    license,
    keywords = [],
    requirements: { node, peers = {} } = {},
    recommends = [],
  } = written;
  return {
    package: read('package name', written.package!, 'package'),
    version: read('version range', written.version!, 'version'),
    description,
    license,
    keywords,
    requirements: {
      node: node === undefined ? undefined : read('version range', node, 'requirements', 'node'),
      peers: Object.fromEntries(
        Object.entries(peers).map(([name, range]) => [
          read('package name', name, 'requirements', 'peers', name),
          read('version range', range, 'requirements', 'peers', name),
        ]),
      ),
    },
    recommends: [...new Set(recommends.map((name, index) => read('package name', name, 'recommends', index)))],
  };
}

export function parseCatalog(bytes: Uint8Array, source: string): Catalog {
  const { value, locate } = parseJsonDocument(bytes, { file: source });
  refuseNewerFormat(isMap(value) ? value.formatVersion : undefined, FORMAT_VERSION, 'The catalog', { file: source });
  const warnings = validate('catalog', value, { code: 'INVALID_CATALOG', name: 'The catalog', locate });
  const written = value as unknown as { name?: string; bundles: WrittenEntry[] };
  const seen = new Set<string>();
  const bundles = written.bundles.map((each, index) => {
    const entry = readEntry(each, (path) => locate(['bundles', index, ...path]));
    if (seen.has(entry.package)) {
      throw new BundlebootError('INVALID_CATALOG', `${entry.package} is listed twice.`, {
        ...locate(['bundles', index, 'package']),
        fix: 'Merge the two entries; "^1.0.0 || ^2.0.0" joins two ranges.',
      });
    }
    seen.add(entry.package);
    return entry;
  });
  return { source, name: written.name, bundles, warnings };
}
