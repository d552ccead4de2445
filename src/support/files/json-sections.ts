import { isMap, setOwn } from './json-value.js';

// A boot uses about half of what is stored for it, and which half depends on the host. So large values are stored as
// JSON texts of their own, and each is parsed when it is first read.

const LARGE = 4096;
/** An object with more keys is a table, which is read whole or not at all. */
const FEW_KEYS = 16;

/** The value as several JSON texts. The first has the small parts, and says where the others belong. */
export function splitJson(value: object): string[] {
  const sections: string[] = [];
  const paths: string[][] = [];
  const shrink = (node: unknown, path: string[]): unknown => {
    if (isMap(node) && Object.keys(node).length <= FEW_KEYS) {
      const small = {};
      for (const [key, child] of Object.entries(node)) setOwn(small, key, shrink(child, [...path, key]));
      return small;
    }
    const text = JSON.stringify(node) ?? '';
    if (text.length < LARGE || path.length === 0) return node;
    sections.push(text);
    paths.push(path);
    return null;
  };
  return [JSON.stringify([shrink(value, []), paths]), ...sections];
}

/** The reverse of `splitJson()`. `section` gives the text at an index. */
export function joinJson<T>(section: (index: number) => string): T {
  const [value, paths] = JSON.parse(section(0)) as [T, string[][]];
  for (const [index, path] of paths.entries()) {
    const key = path.pop()!;
    const parent = path.reduce<unknown>((node, step) => (node as Record<string, unknown>)[step], value);
    const set = (parsed: unknown): unknown => {
      Object.defineProperty(parent, key, { value: parsed, writable: true });
      return parsed;
    };
    Object.defineProperty(parent, key, { get: () => set(JSON.parse(section(index + 1))), set });
  }
  return value;
}
