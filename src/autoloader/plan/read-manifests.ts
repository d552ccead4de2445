import type { ChosenPackage } from '../discovery/choose-packages.js';
import { allDependencies } from '../discovery/package.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import type { Reader } from '../../support/files/reader.js';
import { parseManifest, refuseTooManyBundles } from './parse-manifest.js';
import { readShipped } from '../publish/copies.js';
import { checkPackageNames } from '../publish/layout.js';
import type { Publication } from '../publish/publication.js';
import type { Declarer } from './merge-declarations.js';

/** Reads each chosen package's manifest, or its published copy if the user has edited that. */
export function readManifests(reader: Reader, chosen: ChosenPackage[], publication: Publication): Declarer[] {
  refuseTooManyBundles(chosen.length, {});
  checkPackageNames(chosen.filter(({ rule }) => rule !== 'app').map(({ pkg }) => pkg));
  let count = 0;
  return chosen.map((each) => {
    const { pkg, rule } = each;
    let file = pkg.manifestFile!;
    if (readShipped(reader, file, pkg.name) === undefined) {
      const fix = 'Put the manifest there, or remove what stands in its place.';
      throw new BundlebootError('READ_FAILED', 'This is a folder or a broken link.', { package: pkg.name, file, fix });
    }
    if (rule !== 'app') {
      publication.add(pkg.name, { path: rule === 'local' ? pkg.dir : undefined, stray: rule === 'stray' });
      file = publication.publishManifest(pkg, file);
    }
    const place = { package: pkg.name, file };
    const manifest = parseManifest(reader.read(file)!, place, { name: pkg.name, dependencies: allDependencies(pkg) });
    refuseTooManyBundles((count += manifest.declarations.length), place);
    return { ...each, manifest, manifestFile: file };
  });
}
