import type { ChosenPackage } from '../../discovery/choose-packages.js';
import { allDependencies } from '../../discovery/package.js';
import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import type { Reader } from '../../../support/files/reader.js';
import { parseManifest, refuseTooManyBundles } from './parse-manifest.js';
import { readShipped } from '../../publish/copies.js';
import { checkPackageNames } from '../../publish/layout.js';
import type { Publication } from '../../publish/publication.js';
import type { Declarer } from './merge-declarations.js';

export function readManifestFile(reader: Reader, file: string, packageName: string): Buffer {
  const bytes = readShipped(reader, file, packageName);
  if (bytes !== undefined) return bytes;
  const fix = 'Put the manifest there, or remove what stands in its place.';
  throw new BundlebootError('READ_FAILED', 'This is a folder or a broken link.', { package: packageName, file, fix });
}

/** Reads the manifest `original`, or its published copy if the user has edited that. It may name `dependencies`. */
export function readManifest(
  reader: Reader,
  chosen: ChosenPackage,
  original: string,
  dependencies: string[],
  publication: Publication,
): Declarer {
  const { pkg, rule, recipe, isUndeclared = false } = chosen;
  let file = original;
  readManifestFile(reader, file, pkg.name);
  if (rule !== 'app') {
    publication.add(pkg.name, { path: rule === 'local' ? pkg.dir : undefined, stray: isUndeclared });
    file = publication.publishManifest(pkg, file);
  }
  const referrer = { name: pkg.name, dependencies, isRecipe: recipe !== undefined };
  const manifest = parseManifest(reader.read(file)!, { package: pkg.name, file }, referrer);
  return { ...chosen, manifest, manifestFile: file };
}

export function readManifests(reader: Reader, chosen: ChosenPackage[], publication: Publication): Declarer[] {
  refuseTooManyBundles(chosen.length, {});
  checkPackageNames(chosen.filter(({ rule }) => rule !== 'app').map(({ pkg }) => pkg));
  let count = 0;
  return chosen.map((each) => {
    const { pkg } = each;
    const declarer = readManifest(reader, each, pkg.manifestFile!, allDependencies(pkg), publication);
    count += declarer.manifest.declarations.length;
    refuseTooManyBundles(count, { package: pkg.name, file: declarer.manifestFile });
    return declarer;
  });
}
