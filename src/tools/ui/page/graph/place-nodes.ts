import type { Graph } from '../../../inspect/graph.js';

export interface Cell {
  row: number;
  column: number;
}

export interface Grid {
  cells: Map<string, Cell>;
  /** The first row of the bundles that have no edge. */
  looseRow: number;
}

interface Links {
  /** What it overrides or requires. */
  bases: string[];
  dependents: string[];
}

type LinksOf = (name: string) => Links;

/** From this length on, a chain winds across the page instead of running down it. */
const LONG_CHAIN = 6;

function findComponents(names: string[], linksOf: LinksOf): Set<string>[] {
  const seen = new Set<string>();
  return names.flatMap((first) => {
    if (seen.has(first)) return [];
    const members = new Set([first]);
    for (const name of members) {
      seen.add(name);
      for (const other of [...linksOf(name).bases, ...linksOf(name).dependents]) members.add(other);
    }
    return [members];
  });
}

/** Each bundle comes in a later layer than all its bases. */
function splitIntoLayers(members: string[], linksOf: LinksOf): string[][] {
  const roots = members.filter((name) => linksOf(name).bases.length === 0);
  const depths = new Map(roots.map((name) => [name, 0]));
  for (const name of depths.keys()) {
    for (const next of linksOf(name).dependents) {
      const above = linksOf(next).bases.map((base) => depths.get(base) ?? NaN);
      if (!above.includes(NaN)) depths.set(next, Math.max(...above) + 1);
    }
  }
  // A root moves down to just above its first dependent, which shortens its edges.
  for (const root of roots) depths.set(root, Math.min(...linksOf(root).dependents.map((n) => depths.get(n)!)) - 1);
  const layers: string[][] = [];
  for (const name of members) (layers[depths.get(name)!] ??= []).push(name);
  return layers;
}

/** For each layer, whether it is one link of a long chain. */
function findChains(layers: string[][]): boolean[] {
  const lengths = layers.map((layer) => (layer.length === 1 ? '1' : '-')).join('');
  return [...lengths.replace(new RegExp(`1{${LONG_CHAIN},}`, 'g'), (run) => 'c'.repeat(run.length))].map(
    (mark) => mark === 'c',
  );
}

/** A layer that is too wide wraps; in one that fits, each bundle gets as near to below its bases as it can. */
function placeLayers(layers: string[][], columns: number, linksOf: LinksOf): Map<string, Cell> {
  const chains = findChains(layers);
  const width = chains.includes(true) ? columns : Math.min(columns, Math.max(...layers.map(({ length }) => length)));
  const cells = new Map<string, Cell>();
  let last: Cell = { row: -1, column: 0 };
  let step = 1;
  for (const [depth, layer] of layers.entries()) {
    if (chains[depth]) {
      const column = last.column + step;
      const goesOn = chains[depth - 1] && column >= 0 && column < width;
      last = goesOn ? { row: last.row, column } : { row: last.row + 1, column: last.column };
      if (!goesOn) step = last.column < width / 2 ? 1 : -1;
      cells.set(layer[0]!, last);
      continue;
    }
    const wishes = layer.map((name, index) => {
      const above = linksOf(name).bases.map((base) => cells.get(base)!.column);
      const centred = (width - layer.length) / 2 + index;
      return { name, wish: above.length === 0 ? centred : above.reduce((a, b) => a + b) / above.length };
    });
    const top = last.row + 1;
    for (const [index, { name, wish }] of wishes.sort((a, b) => a.wish - b.wish).entries()) {
      const [least, most] = [index === 0 ? 0 : last.column + 1, width - layer.length + index];
      const column = layer.length > width ? index % width : Math.min(Math.max(Math.floor(wish), least), most);
      last = { row: top + Math.floor(index / width), column };
      cells.set(name, last);
    }
  }
  return cells;
}

/** Puts the bundles on a grid of a given width: groups of connected ones side by side, the unconnected ones last. */
export function placeNodes({ nodes, edges }: Graph, columns: number): Grid {
  const links = new Map(nodes.map(({ name }): [string, Links] => [name, { bases: [], dependents: [] }]));
  const linksOf: LinksOf = (name) => links.get(name)!;
  for (const { from, to } of edges) {
    linksOf(from).bases.push(to);
    linksOf(to).dependents.push(from);
  }
  const names = [...links.keys()];
  const components = findComponents(names, linksOf).sort((a, b) => b.size - a.size);
  const cells = new Map<string, Cell>();
  let [top, left, bottom] = [0, 0, 0];
  for (const members of components.filter(({ size }) => size > 1)) {
    const ordered = names.filter((name) => members.has(name));
    const own = placeLayers(splitIntoLayers(ordered, linksOf), columns, linksOf);
    const width = Math.max(...[...own.values()].map(({ column }) => column)) + 1;
    if (left + width > columns) [top, left] = [bottom, 0];
    for (const [name, { row, column }] of own) {
      cells.set(name, { row: top + row, column: left + column });
      bottom = Math.max(bottom, top + row + 1);
    }
    left += width;
  }
  for (const [index, name] of names.filter((each) => !cells.has(each)).entries()) {
    cells.set(name, { row: bottom + Math.floor(index / columns), column: index % columns });
  }
  return { cells, looseRow: bottom };
}
