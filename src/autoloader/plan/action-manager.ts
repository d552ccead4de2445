import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Reader } from '../../support/files/reader.js';
import { contentHash } from '../publish/content-hash.js';
import type { Declarer } from './merge-declarations.js';
import type { ActivePackage } from './snapshot.js';
import type { Targets } from './targets.js';

/** Resolves the `actionManager` of an active package, if its manifest has one. */
export function findActionManager(
  reader: Reader,
  targets: Targets,
  { pkg, manifest, manifestFile }: Declarer,
): ActivePackage['actionManager'] {
  if (manifest.actionManager === undefined) return undefined;
  const { reference, place } = manifest.actionManager;
  const { module, exportName, fault, refusal } = targets.resolve(reference, pkg, place);
  if (fault) throw fault;
  if (module === undefined) {
    const fix = `Let that package load, or exclude ${pkg.name} too.`;
    throw new BundlebootError('INVALID_MANIFEST', `The action manager cannot be loaded: ${refusal}.`, {
      ...place(),
      fix,
    });
  }
  const fingerprint = contentHash(reader.read(module) ?? Buffer.alloc(0)).slice(0, 12);
  return { module, exportName, manifest: manifestFile, fingerprint };
}
