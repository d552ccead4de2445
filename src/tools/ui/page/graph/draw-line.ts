import { svg } from '../dom.js';
import type { Line, Point } from './layout.js';

const RADIUS = 7;
const HEAD = 7;

const distance = ([ax, ay]: Point, [bx, by]: Point): number => Math.hypot(bx - ax, by - ay);

function towards(from: Point, to: Point, length: number): Point {
  const share = length / distance(from, to);
  return [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
}

function roundedPath(points: Point[]): string {
  const steps = points.map((point, index) => {
    const [before, after] = [points[index - 1], points[index + 1]];
    if (before === undefined || after === undefined) return `${before ? 'L' : 'M'}${point.join()}`;
    const radius = Math.min(RADIUS, distance(before, point) / 2, distance(point, after) / 2);
    return `L${towards(point, before, radius).join()}Q${point.join()} ${towards(point, after, radius).join()}`;
  });
  return steps.join('');
}

export function drawLine({ edge, points, fansOut }: Line): SVGElement {
  const tip = points.at(-1)!;
  const [x, y] = towards(tip, points.at(-2)!, HEAD);
  const [dx, dy] = [(tip[1] - y) * 0.55, (tip[0] - x) * 0.55];
  const shaft: Point[] = [...points.slice(0, -1), [x, y]];
  return svg(
    'g',
    { class: `edge ${edge.kind}` },
    // Drawn from the shared end, the dashes of a fan's lines fall on each other.
    svg('path', { class: 'line', d: roundedPath(fansOut ? shaft : shaft.reverse()) }),
    svg('path', { class: 'head', d: `M${tip.join()}L${x + dx},${y + dy}L${x - dx},${y - dy}Z` }),
  );
}
