import { metaOf } from '../http/register-plugin.js';
import type { LoadedBundle } from './bundles.js';

/** Bundle order, except that the plugins which a plugin depends on move ahead of it, with what they must follow. */
export function inStartOrder(bundles: LoadedBundle[]): LoadedBundle[] {
  if (!bundles.some(({ value }) => metaOf(value).dependencies?.length)) return bundles;
  const order: LoadedBundle[] = [];
  const seen = new Set<LoadedBundle>();
  const visit = (bundle: LoadedBundle): void => {
    if (seen.has(bundle)) return;
    seen.add(bundle);
    const plugins = metaOf(bundle.value).dependencies ?? [];
    const names = [...bundle.about.requires, ...bundle.about.overrides];
    if (plugins.length + names.length > 0) {
      bundles
        .filter(({ value, about }) => names.includes(about.name) || plugins.includes(metaOf(value).name!))
        .forEach(visit);
    }
    order.push(bundle);
  };
  bundles.forEach(visit);
  return order;
}
