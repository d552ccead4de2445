import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Reader } from '../../../src/support/files/reader.js';
import { buildRoutes } from '../../../src/autoloader/routing/build-routes.js';
import { readRoutingResource } from '../../../src/autoloader/routing/read-routing.js';
import { expectError } from '../../helpers/project.js';
import { corpusDir } from '../../support/yaml/support.js';

/** What our message says for each reason that the corpus gives. */
const REASONS = [
  [/top level is a scalar/, 'Expected a map of routes'],
  [/definition is a string/, 'The definition must be a map'],
  [/has no path/, 'It has no "path"'],
  [/^unknown key (\w+).*/, 'The key "$1" is unknown'],
  [/resource and path/, 'both "resource" and "path"'],
  [/type given without resource/, '"type" is for imports'],
  [/tab indentation/, 'indented with a tab'],
  [/alias has a key other/, 'An alias cannot have the key'],
  [/^deprecated lacks (\w+)/, '"deprecated" lacks "$1"'],
  [/controller and defaults/, 'both "controller" and "defaults._controller"'],
  [/requirements is a list/, '"requirements" must be a map'],
];

describe("Symfony's routing fixtures", () => {
  const dir = join(corpusDir(), 'symfony-routing');
  const json = (name) => JSON.parse(readFileSync(join(dir, name), 'utf8'));
  const cases = Object.entries(json('expected.json'));
  const { files: meta } = json('expected-meta.json');

  async function load(file) {
    const environment = meta[file].env ?? 'dev';
    const sources = { environment, kernelDir: '.', config: [], routing: [], bundles: {} };
    const tree = await readRoutingResource(new Reader(dir), sources, file, { dir: '.', root: '.' });
    return buildRoutes(tree, { environment, projectDir: dir, loaders: {}, resolve: (text) => text });
  }

  it('are 43 cases', () => expect(cases).to.have.length(43));

  for (const [file, expected] of cases.filter(([, each]) => each.error)) {
    it(`${file} is refused: ${expected.error}`, async () => {
      const [reason, message] = REASONS.find(([pattern]) => pattern.test(expected.error));
      const text = reason.exec(expected.error)[0].replace(reason, message);
      const error = await expectError(load(file), /tab/.test(text) ? 'INVALID_YAML' : 'INVALID_ROUTE', text);
      expect(error.file).to.equal(file);
      expect(error.line).to.be.above(0);
    });
  }

  for (const [file, expected] of cases.filter(([, each]) => !each.error)) {
    it(`${file} gives the expected routes`, async () => {
      const { aliases = {}, env } = meta[file];
      const targetOf = (name) => (name in aliases ? targetOf(aliases[name]) : name);
      const wanted = expected.map((route) => ({
        schemes: [],
        condition: '',
        options: {},
        aliases: Object.keys(aliases)
          .filter((alias) => targetOf(alias) === route.name)
          .sort(),
        ...route,
        source: undefined,
      }));
      const routes = (await load(file)).map((route) => ({
        ...route,
        aliases: route.aliases.sort(),
        source: undefined,
      }));
      // The corpus vouches for the order only in its case with an environment.
      if (env) expect(routes).to.deep.equal(wanted);
      else expect(routes).to.have.deep.members(wanted);
    });
  }
});
