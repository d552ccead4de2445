export type NameMatcher = (name: string) => boolean;

/** Matches package and bundle names against globs. A glob without a scope, such as `*-debug`, looks past scopes. */
export async function createNameMatcher(globs: readonly string[]): Promise<NameMatcher> {
  if (globs.length === 0) return () => false;
  const { default: picomatch } = await import('picomatch');
  const matchers = globs.map((glob) =>
    picomatch(glob.trim().replace(/^\*[^/]*$/, '**/$&'), { nonegate: true, windows: false }),
  );
  return (name) => matchers.some((matches) => matches(name));
}
