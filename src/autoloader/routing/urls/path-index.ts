import type { Template } from './template.js';

interface Node {
  fixed?: Map<string, Node>;
  /** Segments with placeholders, grouped by the lengths of the text before and after them. */
  shapes?: { head: number; tail: number; children: Map<string, Node> }[];
  /** Routes whose path ends here. */
  ending?: number[];
  /** Routes that go on from here with a placeholder that may span slashes. */
  open?: number[];
}

/** Stand-ins for placeholders in a path's outline. No decoded path has a lone surrogate. */
const WITHIN_SEGMENT = '\uDC01';
const ACROSS_SEGMENTS = '\uDC02';

function childOf(children: Map<string, Node>, key: string): Node {
  if (!children.has(key)) children.set(key, {});
  return children.get(key)!;
}

function descend(node: Node, segment: string): Node {
  const pieces = segment.split(/\uDC01/u);
  if (pieces.length === 1) return childOf((node.fixed ??= new Map<string, Node>()), segment);
  const [head, tail] = [pieces[0]!, pieces.at(-1)!];
  let shape = (node.shapes ??= []).find((each) => each.head === head.length && each.tail === tail.length);
  if (shape === undefined) node.shapes.push((shape = { head: head.length, tail: tail.length, children: new Map() }));
  return childOf(shape.children, head + tail);
}

function collect(node: Node | undefined, path: string, start: number, found: number[][]): void {
  if (node === undefined) return;
  if (start > path.length) {
    if (node.ending !== undefined) found.push(node.ending);
    return;
  }
  if (node.open !== undefined) found.push(node.open);
  const slash = path.indexOf('/', start);
  const end = slash === -1 ? path.length : slash;
  if (node.fixed !== undefined) collect(node.fixed.get(path.slice(start, end)), path, end + 1, found);
  if (node.shapes === undefined) return;
  for (const { head, tail, children } of node.shapes) {
    if (head + tail > end - start) continue;
    collect(children.get(path.slice(start, start + head) + path.slice(end - tail, end)), path, end + 1, found);
  }
}

/** A tree of path segments that narrows all routes down to the few that may match a path. */
export class PathIndex {
  readonly #root: Node = {};

  /** Positions must be added in rising order. */
  add({ tokens, firstOptional }: Template, position: number): void {
    const outline = tokens.map((token) => {
      if (typeof token === 'string') return token;
      return token.separator + (token.requirement.spansSlashes ? ACROSS_SEGMENTS : WITHIN_SEGMENT);
    });
    for (let length = firstOptional; length <= tokens.length; length++) {
      this.#insert(outline.slice(0, length).join(''), position);
    }
  }

  /** The positions of the routes that may match, in rising order. */
  candidates(path: string): readonly number[] {
    const found: number[][] = [];
    collect(this.#root, path, 1, found);
    return found.length === 1 ? found[0]! : [...new Set(found.flat())].sort((a, b) => a - b);
  }

  #insert(outline: string, position: number): void {
    let node = this.#root;
    let list: 'ending' | 'open' = 'ending';
    for (const segment of outline.slice(1).split('/')) {
      if (/\uDC02/u.test(segment)) {
        list = 'open';
        break;
      }
      node = descend(node, segment);
    }
    const positions = (node[list] ??= []);
    if (positions.at(-1) !== position) positions.push(position);
  }
}
