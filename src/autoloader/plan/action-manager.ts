import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Reader } from '../../support/files/reader.js';
import { contentHash } from '../publish/content-hash.js';
import type { Declarer } from './manifests/merge-declarations.js';
import type { ActivePackage } from './snapshot.js';
import type { Targets } from './manifests/targets.js';

/** Resolves the `actionManager` of an active package, if its manifest has one. */
export function findActionManager(
  reader: Reader,
  targets: Targets,
  { pkg, manifest, manifestFile }: Declarer,
): ActivePackage['actionManager'] {
  if (manifest.actionManager === undefined) return undefined;
  const { reference, place } = manifest.actionManager;
  const own = targets.resolve(reference, pkg, place);
  // Only the import shows whether the package has the export itself, so the plan names both modules.
  const theirs =
    reference.namespaceOf && targets.resolve({ ...reference, specifier: reference.namespaceOf }, pkg, place);
  const { module, exportName, fault, refusal } = own.fault && theirs ? theirs : own;
  const fallback = theirs && !own.fault ? theirs.module : undefined;
  if (fault) throw fault;
  if (module === undefined) {
    const fix = `Let that package load, or exclude ${pkg.name} too.`;
    throw new BundlebootError('INVALID_MANIFEST', `The action manager cannot be loaded: ${refusal}.`, {
      ...place(),
      fix,
    });
  }
  const fingerprint = contentHash(
    Buffer.concat([module, fallback ?? []].flat().flatMap((file) => reader.read(file) ?? [])),
  ).slice(0, 12);
  return { module, fallback, exportName, manifest: manifestFile, fingerprint };
}
