import type { Graph, GraphEdge } from '../../../inspect/graph.js';
import { Lanes } from './lanes.js';
import { placeNodes } from './place-nodes.js';
import { routeEdges, type Shaft, type Way } from './route-edges.js';

export type Point = [x: number, y: number];

export interface Line {
  edge: GraphEdge;
  /** From `edge.from` to `edge.to`, with right angles only. */
  points: Point[];
  fansOut: boolean;
}

export interface Layout {
  width: number;
  height: number;
  /** The top left corner of each bundle. */
  corners: Map<string, Point>;
  lines: Line[];
  /** Where the unconnected bundles begin, if there are both kinds. */
  divider?: number;
  /** Whether so many lines run side by side that they had to move closer together. */
  isDense: boolean;
}

export const NODE_HEIGHT = 34;
const GUTTER = 26;
const LANE = 6;
const NARROWEST_LANE = 2.5;
const PORT = 16;
const CHANNEL = 30;
const LOOSE_CHANNEL = 10;
const DIVIDER = 50;
const MARGIN = 20;
const MANY_LINES = 40;

function reserveLanes(ways: Way[]): Lanes {
  const lanes = new Lanes();
  for (const { net, fansOut, shafts, channels } of ways) {
    for (const [index, channel] of channels.entries()) {
      const [a, b] = [shafts[index]!, shafts[index + 1]!];
      // A fan out branches upwards, so it crosses the fewest lines in the upper lanes.
      if (a.id !== b.id) lanes.reserve(channel, net, fansOut ? 0 : 1, [a.slot, b.slot]);
      for (const [shaft, other] of [[a, b] as const, [b, a] as const]) {
        // In a column's stretch all nets count as overlapping, so each has its own port, on the side that it leaves to.
        lanes.reserve(shaft.id, net, other.slot, [shaft.slot % 2 === 0 ? channel : 0]);
      }
    }
  }
  return lanes;
}

/** Where each of some consecutive sizes starts, and last where they end. */
function runningSum(length: number, sizeOf: (index: number) => number): number[] {
  const starts = [0];
  for (let index = 0; index < length; index++) starts.push(starts[index]! + sizeOf(index));
  return starts;
}

function layOutColumns(graph: Graph, most: number, width: number, nodeWidth: number): Layout {
  const { cells, looseRow } = placeNodes(graph, most);
  const ways = routeEdges(graph.edges, cells);
  const lanes = reserveLanes(ways);
  const rows = Math.max(-1, ...[...cells.values()].map(({ row }) => row)) + 1;
  const columns = Math.max(-1, ...[...cells.values()].map(({ column }) => column)) + 1;
  const slotsWith = (lane: number): number[] =>
    runningSum(columns * 2 + 1, (slot) => {
      const plain = slot === 0 || slot === columns * 2 ? MARGIN : GUTTER;
      return slot % 2 === 1 ? nodeWidth : plain + Math.max(0, lanes.count(`gutter ${slot}`) - 1) * lane;
    });
  let lane = LANE;
  while (lane > NARROWEST_LANE && slotsWith(lane).at(-1)! > width) lane -= 0.5;
  const xs = slotsWith(lane);
  const ys = runningSum(rows * 2 + 1, (index) => {
    const channel = index / 2;
    if (index % 2 === 1) return NODE_HEIGHT;
    const isOuter = channel === 0 || channel === rows;
    const plain = isOuter ? MARGIN : channel < looseRow ? CHANNEL : channel === looseRow ? DIVIDER : LOOSE_CHANNEL;
    return plain + lanes.count(channel) * LANE;
  });
  const corners = new Map(
    [...cells].map(([name, { row, column }]): [string, Point] => [name, [xs[column * 2 + 1]!, ys[row * 2 + 1]!]]),
  );

  const middle = (starts: number[], index: number): number => (starts[index]! + starts[index + 1]!) / 2;
  const xOf = ({ id, slot }: Shaft, net: string): number => {
    const spacing = slot % 2 === 0 ? lane : Math.min(PORT, (nodeWidth - PORT) / lanes.count(id));
    return middle(xs, slot) + lanes.offset(id, net) * spacing;
  };
  const pointsOf = ({ edge, net, shafts, channels }: Way): Point[] => {
    const [[fromX, fromY], [toX, toY]] = [corners.get(edge.from)!, corners.get(edge.to)!];
    if (shafts.length === 0) {
      const hasTwin = graph.edges.some((other) => other !== edge && other.from === edge.from && other.to === edge.to);
      const y = fromY + NODE_HEIGHT / 2 + (hasTwin ? (edge.kind === 'overrides' ? LANE : -LANE) : 0);
      return (fromX < toX ? [fromX + nodeWidth, toX] : [fromX, toX + nodeWidth]).map((x) => [x, y]);
    }
    const bends = channels.flatMap((channel, index) => {
      const y = middle(ys, channel * 2) + 2 + lanes.offset(channel, net) * LANE;
      const [a, b] = [xOf(shafts[index]!, net), xOf(shafts[index + 1]!, net)];
      return a === b ? [] : [a, b].map((x): Point => [x, y]);
    });
    return [[xOf(shafts[0]!, net), fromY], ...bends, [xOf(shafts.at(-1)!, net), toY + NODE_HEIGHT]];
  };
  return {
    width: xs.at(-1)!,
    height: ys.at(-1)!,
    corners,
    lines: ways.map((way) => ({ edge: way.edge, fansOut: way.fansOut, points: pointsOf(way) })),
    divider: looseRow > 0 && looseRow < rows ? middle(ys, looseRow * 2) + 4 : undefined,
    isDense: lane < LANE && ways.length > MANY_LINES,
  };
}

/** The text never shrinks: the graph takes as many columns as fit into `width`, and grows downwards. */
export function layOut(graph: Graph, width: number, nodeWidth: number): Layout {
  const fitting = Math.floor((width - 2 * MARGIN + GUTTER) / (nodeWidth + GUTTER));
  for (let columns = Math.max(2, fitting); ; columns--) {
    const layout = layOutColumns(graph, columns, width, nodeWidth);
    if (layout.width <= width || columns <= Math.max(2, fitting - 2)) return layout;
  }
}
