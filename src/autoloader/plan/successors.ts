import { BundlebootError, formatProblem } from '../../support/errors/bundleboot-error.js';
import type { Reader } from '../../support/files/reader.js';
import { keyOf, manifestSlot } from '../publish/layout.js';
import type { Publication } from '../publish/publication.js';
import { nameForPackage } from './bundle-names.js';
import type { Declarer } from './manifests/merge-declarations.js';
import { parseManifest, type Manifest } from './manifests/parse-manifest.js';
import type { BootPlan, RemovedPackage } from './snapshot.js';

/** The published manifests of packages that are absent or skipped. One that is at fault says nothing. */
function readDormant(reader: Reader, publication: Publication, declarers: Declarer[]): [string, Manifest][] {
  const read = new Set(declarers.map(({ pkg }) => pkg.name));
  return [...publication.lock].flatMap(([name, { removed }]) => {
    if (removed || read.has(name)) return [];
    const file = `${publication.dir}/${manifestSlot(name)}`;
    try {
      const bytes = reader.read(file);
      return bytes ? [[name, parseManifest(bytes, { file }, { name, dependencies: [] })] as [string, Manifest]] : [];
    } catch (error) {
      if (error instanceof BundlebootError) return [];
      throw error;
    }
  });
}

function ownBundlesOf(packageName: string, { declarations }: Manifest): string[] {
  return declarations
    .filter(({ reference }) => /^$|^[.#]/.test(reference.specifier))
    .map(({ name, reference }) => name ?? reference.exportName.replace(/^default$/, () => nameForPackage(packageName)));
}

/** An edit to the old package's copy stops working, which a rename does not lead anyone to expect. */
function warnOfEdits({ copies, warnings }: Publication, name: string, heir: string): void {
  for (const { file } of copies.filter((copy) => copy.package === name && copy.state === 'leftover')) {
    const problem = `It is replaced by ${heir}, so this edited copy is not loaded.`;
    const cut = file.lastIndexOf('/') + 1;
    const counterpart = file.slice(0, cut) + keyOf(heir) + file.slice(cut + keyOf(name).length);
    const fix = `Make your edits again in ${counterpart}, and delete this file.`;
    warnings.push(formatProblem(problem, { package: name, file, fix }));
  }
}

/** Finds out what may have taken the place of the `removed` packages, also among those that this boot does not load. */
export function findSuccessors(
  reader: Reader,
  publication: Publication,
  declarers: Declarer[],
  removed: RemovedPackage[],
): Pick<BootPlan, 'removed' | 'dormant'> {
  if (removed.length === 0) return { removed };
  const dormant = readDormant(reader, publication, declarers);
  const manifests = [...declarers.map(({ pkg, manifest }) => [pkg.name, manifest] as const), ...dormant];
  return {
    removed: removed.map((each) => {
      const [replacedBy] = manifests.find(([, { replaces }]) => replaces.includes(each.name)) ?? [];
      if (replacedBy === undefined) return each;
      warnOfEdits(publication, each.name, replacedBy);
      return { ...each, replacedBy };
    }),
    dormant: dormant.flatMap(([owner, manifest]) =>
      ownBundlesOf(owner, manifest).map((name) => ({ name, package: owner })),
    ),
  };
}
