import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual as same } from 'node:util';
import { expect } from 'chai';
import { repoRoot } from '../../../helpers/project.js';
import { MATCH_CAUSES, URL_CAUSES } from './causes.js';
import { askBoth } from './compare.js';
import { drawTables } from './tables.js';

const SEED = Number(process.env.SEED ?? 1);
const TABLES = 1000;

/** Counts the cases by the first cause that explains them, and fails on one that none does. */
function sortByCause(cases, causes) {
  const counts = Object.fromEntries(['same', ...Object.keys(causes)].map((name) => [name, 0]));
  const unexplained = [];
  for (const each of cases) {
    const cause = same(each.ours, each.theirs) ? 'same' : Object.keys(causes).find((name) => causes[name](each));
    if (cause !== undefined) counts[cause]++;
    else unexplained.push(each);
  }
  const examples = unexplained.slice(0, 5).map(({ router, ...rest }) => {
    const routes = rest.link ? [router.get(rest.link.name)] : router.routes;
    const written = routes.map(({ name, methods, schemes, host, path, defaults, requirements }) =>
      [name, methods, schemes, host + path, JSON.stringify(defaults), JSON.stringify(requirements)].join(' '),
    );
    return [JSON.stringify(rest), ...written].join('\n  ');
  });
  expect(unexplained.length, `Differences with no known cause:\n${examples.join('\n')}\n`).to.equal(0);
  if (process.env.SEED) console.table(counts);
  // A cause that explains nothing is out of date, here and in the docs.
  expect(Object.keys(counts).filter((name) => counts[name] === 0)).to.eql([]);
  expect(counts.same).to.be.above(cases.length / 2);
}

describe("routing beside Symfony's own", () => {
  let answers;
  before(async () => (answers = await askBoth(drawTables(SEED, TABLES))));

  it('matches alike, but for known causes', () => sortByCause(answers.matches, MATCH_CAUSES));

  it('generates URLs alike, but for known causes', () => sortByCause(answers.urls, URL_CAUSES));

  it('has those causes, and no others, in the docs', () => {
    const [, section] = readFileSync(join(repoRoot, 'docs/symfony.md'), 'utf8').split(/^## Routing/m);
    const listed = [...section.matchAll(/^\| \*\*(.+?)\*\*/gm)].map(([, name]) => name);
    expect(listed).to.have.members([...Object.keys(MATCH_CAUSES), ...Object.keys(URL_CAUSES)]);
  });
});
