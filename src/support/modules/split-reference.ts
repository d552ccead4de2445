/** `./file.js#Export` as YAML and settings write it. With no `#`, the default export is meant. */
export function splitReference(reference: string): { specifier: string; exportName: string } {
  const [, specifier = reference, exportName = 'default'] = /^(.+)#([^#/]+)$/.exec(reference) ?? [];
  return { specifier, exportName };
}

/** `@scope/name/sub` is the package `@scope/name` and the subpath `./sub`. */
export function splitSpecifier(specifier: string): { packageName: string; subpath: string } {
  const segments = specifier.split('/');
  const packageName = segments.splice(0, specifier.startsWith('@') ? 2 : 1).join('/');
  return { packageName, subpath: ['.', ...segments].join('/') };
}
