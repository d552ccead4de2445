import { unicodePattern } from '../../support/unicode-pattern.js';

import type { BootPlan } from './snapshot.js';

/** The name of a default export: `@fastify/cors` gives `CorsBundle`. */
export function nameForPackage(packageName: string): string {
  const words = packageName.replace(/^@[^/]*\//, '').split(unicodePattern`[^\p{L}\p{N}]+`);
  const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return name.endsWith('Bundle') ? name : `${name}Bundle`;
}

/** `BusinessCarouselBundle` gives `business_carousel`, and `CKEditorBundle` gives `ck_editor`. */
export function configKeyOf(bundleName: string): string {
  return bundleName
    .replace(/(?<=.)_?Bundle$/, '')
    .replace(unicodePattern`(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})`, '_')
    .toLowerCase();
}

/** The bundles that are skipped or absent. Where a package's manifest is not read, its bundle is guessed from its name. */
export function namesOfUnloaded({ skipped, absent }: BootPlan): string[] {
  return [...skipped.map((each) => each.name ?? nameForPackage(each.package)), ...absent.map(nameForPackage)];
}
