import toposort from 'toposort';

export type Sorted<T> = { order: T[]; cycle?: undefined } | { cycle: T[] };

/** The first cycle met from the start of `before`, with each node followed by one that it must come after. */
function findCycle(before: number[][]): number[] {
  const done = new Set<number>();
  for (let start = 0; ; start++) {
    const trail = [start];
    const onTrail = new Set(trail);
    for (let node = trail.at(-1); node !== undefined; node = trail.at(-1)) {
      const next = before[node]!.find((each) => !done.has(each));
      if (next === undefined) done.add(trail.pop()!);
      else if (onTrail.has(next)) return trail.slice(trail.indexOf(next));
      else onTrail.add(trail[trail.push(next) - 1]!);
    }
  }
}

/**
 * Puts each node after its `predecessors`, and otherwise keeps the given order: at each step comes the earliest node
 * that waits for nothing. The result does not depend on the order in which predecessors are listed.
 */
export function stableSort<T>(nodes: readonly T[], predecessors: (node: T) => Iterable<T>): Sorted<T> {
  const ranks = new Map(nodes.map((node, rank) => [node, rank]));
  const before = nodes.map((node) => [...predecessors(node)].map((each) => ranks.get(each)!).sort((a, b) => a - b));
  const edges = before.flatMap((earlier, rank) => earlier.map((each): [number, number] => [each, rank]));
  let feasible: number[];
  try {
    feasible = toposort.array([...nodes.keys()], edges);
  } catch (error) {
    if (!String(error).includes('Cyclic')) throw error;
    return { cycle: findCycle(before).map((rank) => nodes[rank]!) };
  }
  // Any order that meets the constraints will do to build the stable one: no node placed so far waits for the next,
  // so the next goes to the first point after its predecessors where it is earlier than the node standing there.
  const order: number[] = [];
  for (const rank of feasible) {
    const awaited = new Set(before[rank]);
    let position = awaited.size === 0 ? 0 : order.findLastIndex((each) => awaited.has(each)) + 1;
    while (position < order.length && order[position]! < rank) position++;
    order.splice(position, 0, rank);
  }
  return { order: order.map((rank) => nodes[rank]!) };
}
