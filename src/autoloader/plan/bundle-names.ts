/** The name of a default export: `@fastify/cors` gives `CorsBundle`. */
export function nameForPackage(packageName: string): string {
  const words = packageName.replace(/^@[^/]*\//, '').split(/[^\p{L}\p{N}]+/u);
  const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return name.endsWith('Bundle') ? name : `${name}Bundle`;
}

/** `BusinessCarouselBundle` gives `business_carousel`, and `CKEditorBundle` gives `ck_editor`. */
export function configKeyOf(bundleName: string): string {
  return bundleName
    .replace(/(?<=.)_?Bundle$/, '')
    .replace(/(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, '_')
    .toLowerCase();
}
