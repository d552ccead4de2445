import type { Graph } from '../../../inspect/graph.js';

/** These bundles, those that share an edge with one of them, and the edges that they share. */
export function withNeighbours({ nodes, edges }: Graph, names: ReadonlySet<string>): Graph {
  const touching = edges.filter(({ from, to }) => names.has(from) || names.has(to));
  const kept = new Set([...names, ...touching.flatMap(({ from, to }) => [from, to])]);
  return { nodes: nodes.filter(({ name }) => kept.has(name)), edges: touching };
}
