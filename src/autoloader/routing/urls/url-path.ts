/** Stands for `%2F` in a decoded path, where it is part of a value and parts no segments. */
const ENCODED_SLASH = '\uDC00';

/** A path as the routes see it, or `undefined` if its percent-encoding is malformed. */
export function decodePath(path: string): string | undefined {
  if (!path.includes('%')) return path;
  try {
    return path.split(/%2f/i).map(decodeURIComponent).join(ENCODED_SLASH);
  } catch {
    return undefined;
  }
}

/** A placeholder's value from a piece of a decoded path. */
export function restoreSlashes(piece: string): string {
  return piece.includes(ENCODED_SLASH) ? piece.replace(/\uDC00/gu, '/') : piece;
}

/** Encodes all but slashes and the signs that are safe in a path, and in an HTML attribute too. */
export function encodePath(text: string): string {
  return encodeURIComponent(text)
    .replace(/%(?:2F|40|3A|3B|2C|3D|2B)/g, decodeURIComponent)
    .replaceAll("'", '%27');
}

/** The path of a request's target, which may have a query, and a scheme and host if it came through a proxy. */
export function pathOf(url: string): string {
  const query = url.indexOf('?');
  const path = query === -1 ? url : url.slice(0, query);
  return path.startsWith('/') ? path : path.replace(/^https?:\/\/[^/]*\/?/i, '/');
}

/** Browsers take a path that starts with `//` or `/\` for another host. */
export function keepOnHost(path: string): string {
  return path.replaceAll('\\', '%5C').replace(/^\/\//, '/%2F');
}
