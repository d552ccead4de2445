import { expect } from 'chai';
import fc from 'fast-check';
import { stringify } from 'yaml';
import { parseYaml } from '../../../src/support/yaml/parse-yaml.js';
import { readSimpleYaml } from '../../../src/support/yaml/simple-yaml.js';

const RUNS = 1500;

/** Returns whether the text is simple. If it is, the library must accept it and give the same values and positions. */
function agrees(text) {
  const simple = readSimpleYaml(text);
  if (simple !== undefined) expect(ordered(simple), JSON.stringify(text)).to.eql(ordered(parseYaml(text, {})));
  return simple !== undefined;
}

/** Chai compares maps without their order. */
function ordered({ value, ...place }) {
  if (value instanceof Map) return { ...place, entries: [...value].map(([key, node]) => [key, ordered(node)]) };
  return { ...place, value: Array.isArray(value) ? value.map(ordered) : value };
}

const PIECES = ['a', 'b', 'key', '1', '-1', '0x1', '~', 'true', 'é', '/x/{id}', 'a::b', 'a#b', ' ', '  ', '\n', '\n  '];
const MARKS = [...':-#,[]{}\'"\\!&*|>%@?`=<.\t\u00A0', ': ', '- ', ' #', "''", '---', '...', '<<'];
const piece = fc.constantFrom(...PIECES, ...MARKS);
const word = fc.constantFrom('a', 'b', 'key', 'when@dev', 'a.b', '1', 'null');
const { value } = fc.letrec((self) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constantFrom(...PIECES.slice(0, 12), null, 2.5), fc.string({ unit: piece, maxLength: 3 })),
    fc.array(self('value'), { maxLength: 3 }),
    fc.dictionary(word, self('value'), { maxKeys: 3 }),
  ),
}));
const style = fc.record({
  indent: fc.integer({ min: 1, max: 4 }),
  indentSeq: fc.boolean(),
  singleQuote: fc.boolean(),
  nullStr: fc.constantFrom('', '~'),
  collectionStyle: fc.constantFrom('any', 'any', 'flow'),
  flowCollectionPadding: fc.boolean(),
});
const slip = fc.tuple(fc.nat(), fc.nat(1), fc.oneof(piece, fc.constant('')));

describe('YAML that is read without the library', () => {
  it('is the YAML of usual config and routing files', () => {
    for (const text of [
      '',
      '# Nothing yet.\n',
      "blog: # Its section.\n\n  title: It's mine\n  key: '%env(KEY)%'\n  tags: [a, b]\n  none:\nwhen@dev: {}\n",
      'post:\n  path: /posts/{id}\n  controller: ./post.js#Post::show\n  requirements: { id: \\d+ }\n',
      'imports:\n- { resource: "a.yml" }\n- resource: b.yml\n  ignore_errors: true\nurl: http://localhost:80/\n',
    ])
      expect(agrees(text), text).to.equal(true);
  });

  it('leaves all else, and every fault, to the library', () => {
    for (const text of ['a: &x 1', 'a: !replace []', 'a: |\n  b', 'a: b\n  c', 'a: 1\na: 2', 'a: [b', 'a:\n\tb: 1'])
      expect(readSimpleYaml(text), text).to.equal(undefined);
  });

  it('gives what the library gives, in any style and after slips of the finger', () => {
    let simple = 0;
    const check = (map, options, slips) => {
      let text = stringify(map, { ...options, lineWidth: 0 });
      for (const [place, cut, added] of slips) {
        const at = place % text.length;
        text = text.slice(0, at) + added + text.slice(at + cut);
      }
      simple += Number(agrees(text));
    };
    const map = fc.dictionary(word, value, { minKeys: 1, maxKeys: 3 });
    fc.assert(fc.property(map, style, fc.array(slip, { maxLength: 3 }), check), { seed: 19, numRuns: RUNS });
    expect(simple).to.be.within(RUNS / 10, RUNS * 0.9);
  });
});
