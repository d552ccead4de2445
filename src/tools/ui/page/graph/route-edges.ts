import type { GraphEdge } from '../../../inspect/graph.js';
import type { Cell } from './place-nodes.js';

/**
 * Where lines may run up and down without meeting a bundle. `slot` counts gutters and columns from the left: the
 * gutters are even, and the free stretch of a column between two bundles is odd.
 */
export interface Shaft {
  id: string;
  slot: number;
}

/** An edge's way from the top of `from` to the bottom of `to`. */
export interface Way {
  edge: GraphEdge;
  /** Edges of one net share a bundle and a kind, so they may share a line too. A fan is one net. */
  net: string;
  /** Whether the shared bundle is `from`. */
  fansOut: boolean;
  /** Empty for neighbours in a row, which are joined directly. */
  shafts: Shaft[];
  /** Where it crosses from each shaft to the next. Channel n lies above row n. */
  channels: number[];
}

/** With this many edges of a kind, a bundle's own are drawn as one fan, however many others their targets have. */
const WIDE_FAN = 4;

function countBy(edges: GraphEdge[], end: 'from' | 'to'): (edge: GraphEdge) => number {
  const counts = new Map<string, number>();
  const keyOf = (edge: GraphEdge): string => `${edge.kind} ${edge[end]}`;
  for (const edge of edges) counts.set(keyOf(edge), (counts.get(keyOf(edge)) ?? 0) + 1);
  return (edge) => counts.get(keyOf(edge))!;
}

/** Finds each edge a way that passes behind no bundle. */
export function routeEdges(edges: GraphEdge[], cells: Map<string, Cell>): Way[] {
  const taken = new Set([...cells.values()].map(({ row, column }) => `${row} ${column}`));
  const stretchAt = (channel: number, column: number): Shaft => {
    let row = channel - 1;
    while (row >= 0 && !taken.has(`${row} ${column}`)) row--;
    return { id: `${row} ${column}`, slot: column * 2 + 1 };
  };
  const [outgoing, incoming] = [countBy(edges, 'from'), countBy(edges, 'to')];
  return edges.map((edge) => {
    const [from, to] = [cells.get(edge.from)!, cells.get(edge.to)!];
    const fansOut = outgoing(edge) > incoming(edge) || outgoing(edge) >= WIDE_FAN + incoming(edge) / 2;
    const base = { edge, fansOut, net: `${edge.kind} ${fansOut ? `from ${edge.from}` : `to ${edge.to}`}` };
    if (from.row === to.row && Math.abs(from.column - to.column) === 1) return { ...base, shafts: [], channels: [] };
    const [near, far] = [from.row, to.row + 1];
    const [start, end] = [stretchAt(near, from.column), stretchAt(far, to.column)];
    if (stretchAt(near, to.column).id === end.id) return { ...base, shafts: [start, end], channels: [near] };
    if (stretchAt(far, from.column).id === start.id) return { ...base, shafts: [start, end], channels: [far] };
    // The two kinds of fan keep to different sides of their bundles.
    const slot = Math.max(fansOut ? from.column + 1 : to.column, 1) * 2;
    return { ...base, shafts: [start, { id: `gutter ${slot}`, slot }, end], channels: [near, far] };
  });
}
