import { isDeepStrictEqual as same } from 'node:util';
import { RouteMatcher } from '../../../../src/autoloader/routing/urls/matcher.js';

// Each cause is named as in docs/symfony.md, and says whether it explains a difference.

const toggle = (path) => (path.endsWith('/') ? path.slice(0, -1) : `${path}/`);
const fixedText = ({ path }) => path.replace(/\{[^}]*\}|\//g, '').length;
const allowed = ({ allow }) => allow?.filter((method) => method !== 'HEAD').sort();

/** The routes that fit a path and the request's host, whatever its method and scheme. */
function fitting({ router, request }, ...paths) {
  return router.routes.filter((route) => {
    const matcher = new RouteMatcher([route]);
    const method = route.methods[0] ?? 'POST';
    return paths.some((path) => matcher.match({ method, path, host: request.host }).kind === 'found');
  });
}

const nearby = (each) => fitting(each, each.request.path, toggle(each.request.path));

/** Whether a path can end in the value of a placeholder that takes a slash, or nothing. */
function endsOpenly({ path, defaults, requirements }) {
  const names = [.../(?:[/.-]?\{!?\w+\})*\/?$/.exec(path)[0].matchAll(/\w+/g)].map(([name]) => name);
  const trailing = names.slice(
    Math.max(
      names.findLastIndex((name) => !(name in defaults)),
      0,
    ),
  );
  return trailing.some((name) => /^\.[+*]$/.test(requirements[name]));
}

export const MATCH_CAUSES = {
  'HEAD in `Allow`': ({ ours, theirs }) => ours.allow && same(allowed(ours), allowed(theirs)),
  'An encoded slash': ({ request }) => request.path.includes('%2F'),
  'Doubled slashes': ({ request }) => /^\/\/|\/\/$/.test(request.path),
  'Capitals in `host`': (each) => nearby(each).some(({ host, path }) => /^[A-Z]/.test(host) && !path.includes('{')),
  'A wrong method and scheme': (each) =>
    each.ours.allow &&
    ['not-found', 'method-not-allowed'].includes(each.theirs.kind) &&
    nearby(each).some(({ schemes }) => schemes.length > 0 && !schemes.includes(each.request.scheme)),
  'A redirect or 405': ({ ours, theirs }) => ours.kind === 'redirect' && theirs.kind === 'method-not-allowed',
  'A wrong scheme beside a wrong slash': (each) =>
    each.ours.scheme && each.theirs.kind !== 'found' && fitting(each, toggle(each.ours.path)).length > 0,
  'An earlier route that is off by a slash': (each) => {
    const { router, request, ours, theirs } = each;
    const taken = router.get(ours.route);
    if (!taken || theirs.kind === 'found' || (ours.path ?? request.path) !== request.path) return false;
    const earlier = router.routes.slice(0, router.routes.indexOf(taken));
    const isOff = (route) => route.path.endsWith('/') !== request.path.endsWith('/') && earlier.includes(route);
    return fitting(each, toggle(request.path)).some((route) => isOff(route) && fixedText(route) <= fixedText(taken));
  },
  'An empty value': ({ theirs }) => Object.values(theirs.params ?? {}).includes(''),
  'An open end': (each) => {
    const { router, request, ours, theirs } = each;
    const hasSlash = [request.path, ours.path, theirs.path].some((path) => path?.endsWith('/'));
    return (
      hasSlash &&
      [...nearby(each), ...fitting(each, `${request.path}/`), router.get(theirs.route)].some(
        (route) => route && endsOpenly(route),
      )
    );
  },
};

/** Where a URL leads from the request's page, and what a server reads in it. */
function meaningOf(url, { request }, readQuery = (query) => [...query]) {
  if (url === null) return null;
  const base = request ? `${request.protocol}://${request.host}` : 'http://localhost';
  const { origin, pathname, searchParams, hash } = new URL(url, base);
  const segments = pathname.split('/').map(decodeURIComponent);
  return { origin, segments, query: readQuery(searchParams), fragment: decodeURIComponent(hash) };
}

const withoutIndexes = (query) => [...query].map(([name, value]) => [name.replace(/\[\d+\]$/, ''), value]);

function agree({ ours, theirs, link }, readQuery, ignored = {}) {
  if (ours === null || theirs === null || !URL.canParse(theirs, 'http://localhost')) return false;
  const [a, b] = [ours, theirs].map((url) => ({ ...meaningOf(url, link, readQuery), ...ignored }));
  return same(a, b);
}

/** Whether `test` holds for a placeholder's value and requirement. */
function hasValue({ router, link }, test) {
  const { path, defaults, requirements } = router.get(link.name);
  return [...path.matchAll(/\{!?(\w+)\}/g)].some(([, name]) =>
    test(name in link.params ? link.params[name] : defaults[name], requirements[name]),
  );
}

export const URL_CAUSES = {
  'A route with a `host`': (each) =>
    each.router.get(each.link.name).host && agree(each) && /^http/.test(each.ours) && !/^http/.test(each.theirs),
  'Percent-encoding': (each) => agree(each) && each.ours[0] === each.theirs[0],
  'A list in the query': (each) => agree(each, withoutIndexes),
  'Another scheme, with no request': (each) =>
    !each.link.request && each.theirs?.startsWith('https://localhost/') && agree(each, withoutIndexes, { origin: '' }),
  'A map in the query': ({ ours, link }) => ours === null && link.params.query?.constructor === Object,
  'A boolean': ({ link }) => Object.values(link.params).includes(true),
  'A `null`': (each) =>
    hasValue(each, (value, requirement) => value === null && (requirement === '.*' || each.theirs === null)),
  'A slash in a value': (each) =>
    hasValue(
      each,
      (value, requirement) => /%2F/.test(value) || (each.theirs === null && !requirement && /\//.test(value)),
    ),
  'A URL that would lead elsewhere': ({ ours, theirs, link }) =>
    ours === null
      ? /\/(%2E){1,2}([/?#]|$)/.test(theirs) || link.params.sub?.includes(' ')
      : /^(\w+:\/\/[^/]+)?\/%2F/.test(ours),
  'A value that would not match': (each) =>
    each.ours === null &&
    hasValue(each, (value, requirement) => {
      const passes = (source, flags) => new RegExp(`^(?:${source})$`, flags).test(value);
      return requirement && !passes(requirement) && passes(requirement.replace('(?!b)', ''), 'i');
    }),
};
