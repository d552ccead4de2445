/** `./file.js#Export` as YAML and settings write it. With no `#`, the default export is meant. */
export function splitReference(reference: string): { specifier: string; exportName: string } {
  const [, specifier = reference, exportName = 'default'] = /^(.+)#([^#/]+)$/.exec(reference) ?? [];
  return { specifier, exportName };
}
