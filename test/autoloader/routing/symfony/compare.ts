import { join } from 'node:path';
import { expect } from 'chai';
import { autoload } from '../../../helpers/autoload.js';
import { makeProject, repoRoot, run } from '../../../helpers/project.js';
import { routerOf } from '../urls/support.js';

/** In the shape of `answer.php`. */
export function matchOf(router, request) {
  const { route, ...result } = router.match(request);
  if (result.kind === 'redirect') result.scheme ??= null;
  return { ...result, ...(route && { route: route.name }) };
}

export function urlOf(router, { name, params, ...options }) {
  try {
    return router.generate(name, params, options);
  } catch (error) {
    if (error.code !== 'INVALID_ROUTE_PARAMETER') throw error;
    return null;
  }
}

/** Puts the questions of each table to both. Bundleboot reads its routes from a routing file, as in an app. */
export async function askBoth(tables) {
  const definitions = tables.flatMap(({ routes }, number) =>
    Object.entries(routes).map(([name, definition]) => `${number}_${name}: ${JSON.stringify(definition)}\n`),
  );
  const app = makeProject({ 'config/routing.yml': definitions.join(''), 'tables.json': JSON.stringify(tables) });
  const php = await run('php', [join(repoRoot, 'test/autoloader/routing/symfony/answer.php'), app.path('tables.json')]);
  expect(php.status, `This needs: apt-get install php-cli php-symfony-routing\n${php.stdout}${php.stderr}`).to.equal(0);
  const loaded = (await autoload(app).getRoutes()).values();
  const [matches, urls] = [[], []];
  for (const [number, answers] of JSON.parse(php.stdout).entries()) {
    const { routes, requests, links } = tables[number];
    const router = routerOf(Object.keys(routes).map((name) => ({ ...loaded.next().value, name })));
    for (const [index, request] of requests.entries()) {
      matches.push({ router, request, ours: matchOf(router, request), theirs: answers.matches[index] });
    }
    for (const [index, link] of links.entries()) {
      urls.push({ router, link, ours: urlOf(router, link), theirs: answers.urls[index] });
    }
  }
  return { matches, urls };
}
