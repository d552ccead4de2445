/** Not `new URL()`, which drops a port that is the scheme's default and rewrites the rest. */
const PARTS =
  /^([a-z][a-z\d+.-]*):\/\/(?:([^/?#]*)@)?(\[[^\]/]+\]|[^:/?#@]+)(?::(\d*))?(?:\/([^?#]*))?(?:\?([^#]*))?(?:#(.*))?$/is;

/** The parts of a URL under the names that Symfony's `url` processor gives them. One that is left out is null. */
export function parseUrl(text: string, refuse: (problem: string) => never): Record<string, string | number | null> {
  const [, scheme, login, host, port, path, query, fragment] = PARTS.exec(text.trim()) ?? [];
  if (scheme === undefined || host === undefined || Number(port) > 65535) {
    return refuse('is no URL with a scheme and a host; "/", "?" and "#" in a password must be percent-encoded');
  }
  const [user = null, pass = null] = (login?.split(/:(.*)/s, 2) ?? []).map((part) =>
    process.getBuiltinModule('node:querystring').unescape(part),
  );
  const tail = { path: path || null, query: query ?? null, fragment: fragment ?? null };
  return { scheme, host, port: port ? Number(port) : null, user, pass, ...tail };
}
