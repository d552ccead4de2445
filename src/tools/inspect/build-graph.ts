import type { Draft } from '../../autoloader/plan/make-plan.js';
import { constraintsOf, orderBundles } from '../../autoloader/plan/order-bundles.js';
import type { Graph, GraphEdge, GraphNode } from './graph.js';

/** A skipped bundle keeps its own edges, since order holds through it. */
export function buildGraph({ plan, declared }: Draft): Graph {
  const { byName } = orderBundles(declared, []);
  const nodes = new Map<string, GraphNode>(
    plan.bundles.map(({ name }, index) => [name, { name, state: 'loaded', position: index + 1 }]),
  );
  const edges: GraphEdge[] = [];
  // The loop also visits the nodes that it adds.
  for (const from of nodes.keys()) {
    const bundle = byName.get(from);
    if (bundle === undefined) continue;
    for (const kind of ['requires', 'overrides'] as const) {
      for (const to of new Set(constraintsOf(bundle, kind).map((name) => byName.get(name)?.name ?? name))) {
        if (!nodes.has(to)) nodes.set(to, { name: to, state: byName.has(to) ? 'skipped' : 'missing' });
        edges.push({ from, to, kind });
      }
    }
  }
  return { nodes: [...nodes.values()], edges };
}
