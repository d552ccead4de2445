import { expect } from 'chai';
import fc from 'fast-check';
import { layOut, NODE_HEIGHT } from '../../../src/tools/ui/page/graph/layout.js';

const NODE_WIDTH = 130;

function graphOf(size, pairs) {
  const nodes = Array.from({ length: size }, (_, index) => ({ name: `B${index}`, state: 'loaded' as const }));
  const edges = pairs.map(([from, to, kind = 'requires']) => ({ from: `B${from}`, to: `B${to}`, kind }));
  return { nodes, edges };
}

const upTo = (length) => Array.from({ length }, (_, index) => index + 1);

/** What is wrong with a drawing, in words. */
function faultsOf(graph, width) {
  const { corners, lines, ...size } = layOut(graph, width, NODE_WIDTH);
  const boxes = new Map([...corners].map(([name, [x, y]]) => [name, [x, y, x + NODE_WIDTH, y + NODE_HEIGHT]]));
  const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
  const touches = ([x, y], box) => overlap([x - 0.1, y - 0.1, x + 0.1, y + 0.1], box);
  const faults = boxes.size === graph.nodes.length && lines.length === graph.edges.length ? [] : ['something is lost'];
  for (const [name, box] of boxes) {
    if (!(box[2] <= size.width && box[3] <= size.height)) faults.push(`${name} is outside`);
    for (const [other, its] of boxes) if (other !== name && overlap(box, its)) faults.push(`${name} covers ${other}`);
  }
  for (const { edge, points } of lines) {
    const label = `${edge.from} to ${edge.to}`;
    const isJoined = touches(points[0], boxes.get(edge.from)) && touches(points.at(-1), boxes.get(edge.to));
    if (!isJoined) faults.push(`${label} is loose`);
    for (const [index, [x, y]] of points.slice(1).entries()) {
      const [px, py] = points[index];
      if ((x === px) === (y === py)) faults.push(`${label} has a slanted or empty piece`);
      const piece = [Math.min(x, px), Math.min(y, py), Math.max(x, px), Math.max(y, py)];
      for (const [name, box] of boxes) if (overlap(piece, box)) faults.push(`${label} crosses ${name}`);
    }
  }
  return faults;
}

describe("the graph's layout", () => {
  const shapes = {
    'a chain': upTo(199).map((n) => [n, n - 1]),
    'a fan in': upTo(199).map((n) => [n, 0]),
    'a fan out': upTo(199).map((n) => [0, n]),
    'a tangle': upTo(199).flatMap((n) => [
      [n, Math.floor(n / 3)],
      [n, ((n * n * 7) % 199) % n, 'overrides'],
    ]),
    'no edges': [],
  };
  for (const [shape, pairs] of Object.entries(shapes)) {
    it(`fills the width, and no more, with 200 bundles and ${shape}`, () => {
      const graph = graphOf(200, pairs);
      const { width, height } = layOut(graph, 820, NODE_WIDTH);
      expect(width).to.be.within(700, 820);
      expect(height).to.be.below(shape === 'a tangle' ? 8000 : 3200);
      expect(faultsOf(graph, 820)).to.deep.equal([]);
    });
  }

  it('lets no bundle cover another, and no line cross a bundle, in any graph', () => {
    const node = fc.nat(24);
    const edge = fc.tuple(node, node, fc.constantFrom('requires', 'overrides')).filter(([from, to]) => from > to);
    const edges = fc.uniqueArray(edge, { selector: String, maxLength: 50, size: 'max' });
    const property = fc.property(edges, fc.nat(24), fc.integer({ min: 200, max: 1400 }), (pairs, chain, width) => {
      const links = upTo(chain).map((n) => [n + 24, n + 23]);
      expect(faultsOf(graphOf(25 + chain, [...pairs, ...links]), width)).to.deep.equal([]);
    });
    fc.assert(property, { seed: 7, numRuns: 100 });
  });
});
