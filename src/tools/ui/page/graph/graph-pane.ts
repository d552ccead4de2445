import { STATE_NOTES, type Graph, type GraphEdge, type GraphNode } from '../../../inspect/graph.js';
import { markSelected, useArrowKeys } from '../arrow-keys.js';
import { fill, h, keepingFocus, reveal, svg } from '../dom.js';
import { empty } from '../parts.js';
import { drawLine } from './draw-line.js';
import { layOut, NODE_HEIGHT, type Point } from './layout.js';
import { withNeighbours } from './neighbours.js';

/** The page's policy forbids style attributes, but not styles that a script sets. */
function styled(element: HTMLElement, pixels: Record<string, number>): HTMLElement {
  for (const [property, value] of Object.entries(pixels)) element.style.setProperty(property, `${value}px`);
  return element;
}

const shortName = (name: string): string => name.replace(/(?<=.)Bundle$/, '');

/** Wide enough for the longest name and its number, within limits. */
function nodeWidthFor({ nodes }: Graph): number {
  const ruler = document.createElement('canvas').getContext('2d')!;
  ruler.font = '500 13px system-ui, sans-serif';
  const widths = nodes.map(
    ({ name, position = '' }) => ruler.measureText(shortName(name)).width + `${position}`.length * 8 + 28,
  );
  return Math.ceil(Math.min(Math.max(124, ...widths), 210));
}

function drawNode({ name, state, position }: GraphNode, [left, top]: Point, width: number): HTMLElement {
  const title = state === 'loaded' ? name : `${name}, ${STATE_NOTES[state]}`;
  const node = h(
    'div',
    { id: `node-${name}`, class: `node ${state}`, role: 'option', 'data-name': name, 'aria-label': title, title },
    position !== undefined && h('span', { class: 'position' }, `${position}`),
    h('span', { class: 'name' }, shortName(name)),
    state !== 'loaded' && h('small', {}, STATE_NOTES[state]),
  );
  return styled(node, { left, top, width, height: NODE_HEIGHT });
}

/** The drawing: bundles as options of a listbox, over an image of the edges. It follows its own width. */
export class GraphPane {
  readonly element = h('div', { class: 'graph scroll' });
  #graph: Graph = { nodes: [], edges: [] };
  #selected: string | undefined;
  #lines = new Map<GraphEdge, SVGElement>();
  #nodes = new Map<string, HTMLElement>();
  #width = 0;

  constructor(onSelect: (name: string | undefined) => void) {
    useArrowKeys(this.element);
    this.element.addEventListener('click', ({ target }) => {
      onSelect((target as Element).closest<HTMLElement>('[role=option]')?.dataset.name);
    });
    new ResizeObserver(() => {
      if (this.element.clientWidth !== this.#width) this.show(this.#graph);
      else this.select(this.#selected);
    }).observe(this.element);
  }

  show(graph: Graph): void {
    this.#graph = graph;
    this.#width = this.element.clientWidth;
    if (this.#width === 0) return;
    const nodeWidth = nodeWidthFor(graph);
    const { width, height, corners, lines, divider, isDense } = layOut(graph, this.#width, nodeWidth);
    this.#lines = new Map(lines.map((line) => [line.edge, drawLine(line)]));
    this.#nodes = new Map(graph.nodes.map((node) => [node.name, drawNode(node, corners.get(node.name)!, nodeWidth)]));
    const canvas = h(
      'div',
      { class: isDense ? 'canvas dense' : 'canvas' },
      svg('svg', { width, height, 'aria-hidden': 'true' }, [...this.#lines.values()]),
      divider !== undefined && styled(h('p', { class: 'divider' }, 'Not connected'), { top: divider }),
      h('div', { role: 'listbox', 'aria-label': 'Graph' }, [...this.#nodes.values()]),
    );
    keepingFocus(() => {
      fill(this.element, graph.nodes.length === 0 ? empty('Nothing to draw.') : styled(canvas, { width, height }));
    });
    this.select(this.#selected);
  }

  /** Lights up a bundle with its edges and neighbours, and lets the rest fade. */
  select(name: string | undefined): void {
    this.#selected = name;
    const selected = markSelected(this.element, name);
    const near = withNeighbours(this.#graph, new Set(name === undefined ? [] : [name]));
    const lit = new Set([...near.nodes.map((node) => node.name), ...near.edges]);
    this.element.classList.toggle('has-selection', selected !== undefined);
    for (const [key, element] of [...this.#nodes, ...this.#lines]) element.classList.toggle('near', lit.has(key));
    // Last is on top, where a fan's other lines cannot cover it.
    for (const edge of near.edges) this.#lines.get(edge)?.parentNode?.append(this.#lines.get(edge)!);
    reveal(selected, NODE_HEIGHT);
  }
}
