import { BundlebootError, type Place } from '../../../support/errors/bundleboot-error.js';

/** An export of a module. The module is a relative path, or a package with or without a subpath; `''` is the entry point. */
export interface Reference {
  specifier: string;
  exportName: string;
  /** Written as a name alone. */
  bare: boolean;
  /** The dependency that a PHP-style name's namespace spells, if the name alone means the package's own export. */
  namespaceOf?: string;
}

/** The package whose manifest holds a reference. */
export interface Referrer {
  name: string;
  dependencies: readonly string[];
  /** The manifest is a recipe for the package. */
  isRecipe?: boolean;
}

const IDENTIFIER = /^[\p{L}_$][\p{L}\p{M}\p{N}_$]*$/u;

/** `Acme\Blog\BlogBundle` means `BlogBundle`. */
export function lastSegment(name: string): string {
  return name.normalize().trim().split('\\').findLast(Boolean) ?? '';
}

function unscoped(packageName: string): string {
  return packageName.replace(/^@[^/]*\//, '');
}

const letters = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

function spells(name: string, packageName: string): boolean {
  return letters(name) === letters(unscoped(packageName)) || letters(name) === letters(packageName);
}

function parseName(name: string, referrer: Referrer, place: () => Place): Reference {
  const isOwn = spells(name, referrer.name) && !referrer.dependencies.includes(referrer.name);
  const spelled = isOwn ? [] : referrer.dependencies.filter((each) => spells(name, each));
  if (spelled.length <= 1) return { specifier: spelled[0] ?? '', exportName: name, bare: true };
  throw new BundlebootError('INVALID_MANIFEST', `"${name}" could be an export of ${spelled.join(' or of ')}.`, {
    ...place(),
    fix: `Name the package, as in "${spelled[0]}#${name}".`,
  });
}

/** `Acme\BaseBundle\Core\Actions` lies in `acme-base-bundle`, `@acme/base-bundle` or `base-bundle`. */
function ownerOfNamespace(name: string, referrer: Referrer): string | undefined {
  const segments = name.split('\\').filter(Boolean).slice(0, -1);
  const prefixes = segments.map((_, index) => segments.slice(0, segments.length - index).join(''));
  const packages = [referrer.name, ...referrer.dependencies];
  const [owner] = [...prefixes.slice(0, -1), ...segments.slice(1, 2), ...prefixes.slice(-1)].flatMap((each) =>
    packages.filter((candidate) => spells(each, candidate)),
  );
  return owner === referrer.name ? undefined : owner;
}

export function parseReference(written: string, referrer: Referrer, place: () => Place): Reference {
  const text = written.trim();
  const hash = text.lastIndexOf('#');
  const isPath = text.startsWith('.');
  if (hash === -1 && !isPath && !referrer.dependencies.includes(text) && IDENTIFIER.test(lastSegment(text))) {
    const reference = parseName(lastSegment(text), referrer, place);
    const namespaceOf = reference.specifier === '' ? ownerOfNamespace(text, referrer) : undefined;
    return namespaceOf === undefined ? reference : { ...reference, namespaceOf };
  }
  const module = (hash === -1 ? text : text.slice(0, hash)).trim().replaceAll('\\', '/');
  const exportName =
    hash === -1
      ? 'default'
      : text
          .slice(hash + 1)
          .normalize()
          .trim();
  if (text === '' || !IDENTIFIER.test(exportName) || /^(?:\/|[a-z]+:)/i.test(module)) {
    throw new BundlebootError('INVALID_MANIFEST', `${JSON.stringify(written)} is no reference to an export.`, {
      ...place(),
      fix: 'Write "BlogBundle", "./file.js#BlogBundle" or "package#BlogBundle". Paths are relative to the package.',
    });
  }
  return { specifier: module === '.' || module === './' ? '' : module, exportName, bare: false };
}
