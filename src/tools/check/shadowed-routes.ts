import { RouteMatcher } from '../../autoloader/routing/urls/matcher.js';
import { parseTemplate, placeholdersOf, type Placeholder } from '../../autoloader/routing/urls/template.js';
import type { Route } from '../../autoloader/routing/route.js';

/** As unlike each other as can be: an earlier route must take them all. */
const VALUES = [
  ...['7', '0', '42', '123', '2024', '12345', '98765432109876543210', '-1', '1.5', '2024-02-29'],
  ...['q', 'qz', 'qzx', 'QZ', 'qz_QZ', 'qz-9', 'qzxwvutsrqzxwvutsrqzxwvutsr', 'Qz_9.x~', 'é 中', 'qz/9/x.y'],
  ...['0f8fad5b-d9cb-469f-a165-70867728950e', 'a0f3'.repeat(6), 'a0f3'.repeat(8), 'a0f3'.repeat(10)],
];
/** Stands for the methods that no route lists. */
const OTHER_METHOD = '?';

function valuesFor({ requirement, explicit }: Placeholder): string[] {
  const words = explicit ? (requirement.source.match(/[\p{L}\p{N}_-]+/gu) ?? []) : [];
  return [...new Set([...VALUES, ...words])].filter((value) => requirement.whole.test(value));
}

/** Texts that fill a route's path or host: each value of each placeholder once, and each shorter form. */
function samplesOf(route: Route, part: 'path' | 'host'): string[] {
  const template = parseTemplate(route, part);
  const { tokens, firstOptional } = template;
  const values = new Map(placeholdersOf(template).map((each) => [each, valuesFor(each)]));
  const counts = [...values.values()].map(({ length }) => length);
  if (counts.includes(0)) return [];
  const fill = (length: number, round: number): string =>
    tokens
      .slice(0, length)
      .map((token) =>
        typeof token === 'string' ? token : token.separator + values.get(token)![round % values.get(token)!.length],
      )
      .join('') || '/';
  const whole = Array.from({ length: Math.max(1, ...counts) }, (_, round) => fill(tokens.length, round));
  return [...whole, ...tokens.slice(firstOptional).map((_, index) => fill(firstOptional + index, 0))];
}

/** The routes that take all of this one's sample requests, if it gets none itself. */
function takersOf(route: Route, matcher: RouteMatcher): Route[] {
  const paths = samplesOf(route, 'path').map((path) => path.split('/').map(encodeURIComponent).join('/'));
  const hosts = route.host === '' ? ['any.invalid'] : samplesOf(route, 'host');
  const condition = (other: Route): boolean => other.condition === route.condition;
  const takers = new Set<Route>();
  for (const method of route.methods.length > 0 ? route.methods : [OTHER_METHOD]) {
    for (const scheme of route.schemes.length > 0 ? route.schemes : ['http', 'https']) {
      for (const host of hosts) {
        for (const path of paths) {
          const result = matcher.match({ method, path, host, scheme, condition });
          if (result.kind !== 'found' || result.route === route) return [];
          takers.add(result.route);
        }
      }
    }
  }
  return [...takers];
}

/** Routes that earlier ones leave no request for. One with a requirement that no sample meets is passed over. */
export function findShadowedRoutes(routes: Route[]): { route: Route; by: Route[] }[] {
  const matcher = new RouteMatcher(routes);
  return (
    routes
      // A route without a controller only generates URLs.
      .filter(({ defaults }) => defaults._controller !== undefined)
      .map((route) => ({ route, by: takersOf(route, matcher) }))
      .filter(({ by }) => by.length > 0)
  );
}
