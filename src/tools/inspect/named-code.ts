import { listReferences, placedSection, placeReferences } from '../../autoloader/config/config-references.js';
import type { PlacedReference } from '../../autoloader/config/config-references.js';
import type { MergedConfig } from '../../autoloader/config/merged-config.js';
import type { Route } from '../../autoloader/routing/route.js';
import { listHooks } from '../../kernel/tooling.js';

const isImport = ({ tag }: PlacedReference): boolean => tag === '!import';

export function importsInConfig(config: MergedConfig): PlacedReference[] {
  return (config.referring ?? []).flatMap((key) => listReferences(placedSection(config, key))).filter(isImport);
}

export function importsInRoute({ fastify, source }: Route): PlacedReference[] {
  return listReferences(placeReferences(fastify, () => source)).filter(isImport);
}

/** A route's controller and hooks, as far as they are text, each with the folder that it resolves from. */
export function namesInRoute(route: Route): { written: string; root: string }[] {
  return [{ hook: route.defaults._controller }, ...listHooks(route)].flatMap((each) => {
    const { hook, factory, root = route.source.root } = each as ReturnType<typeof listHooks>[number];
    const written = factory ?? hook;
    return typeof written === 'string' ? [{ written, root }] : [];
  });
}
