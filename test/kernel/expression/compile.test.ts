import { expect } from 'chai';
import fc from 'fast-check';
import jsep from 'jsep';
import { compileExpression } from '../../../src/kernel/expression/compile.js';
import { expectError } from '../../helpers/project.js';

const values = {
  user: { name: 'Ada', roles: ['admin'], nothing: null, greet: (who) => `hi ${who}`, self: () => values.user },
  page: '2',
  key: 'constructor',
  note: 'an identifier that starts like "not"',
};
const functions = { twice: (n) => n * 2, boom: () => expect.fail('evaluated') };
const compile = (text, place?) =>
  compileExpression(text, { names: Object.keys(values), functions: Object.keys(functions), place });
const evaluate = async (text) => (await compile(text)).evaluate(values, functions);

describe('expressions', () => {
  for (const [text, expected] of [
    ['[1, "a", true, null, 1.5e1,]', [1, 'a', true, null, 15]],
    ['1 + 2 * 3 - 4 / 2', 5],
    ['(1 + 2) * 3 % 5', 4],
    ['2 ** 3 ** 2', 512],
    ['page + 1', 3],
    ['-page', -2],
    ['"a" ~ 1 ~ null ~ user.name', 'a1Ada'],
    ['user.roles[0] ~ user["name"]', 'adminAda'],
    ['user.self().greet("Bo").toUpperCase()', 'HI BO'],
    ['twice(twice(1))', 4],
    ['[page == 2, page === 2, page != 2, "" == 0, user.missing == null]', [true, false, false, false, true]],
    ['["10" > "9", "b" >= "a", null < 1, [1, 2] == [1, 2]]', [true, true, false, true]],
    ['[true and not false, true && !true, false or 1, false || 0]', [true, false, true, false]],
    ['[user.name ?: boom(), "" ?: 0 ?: "last", false or null ?: 2, true ? 0 ?: 1 : 2]', ['Ada', 'last', 2, 1]],
    ['true or true and false', true],
    ['[false and boom(), true or boom(), 0 ?? boom(), true ? 1 : boom()]', [false, true, 0, 1]],
    ['["admin" in user.roles, "x" not in user.roles, page in [1, 2]]', [true, true, true]],
    ['[user.name matches "/^a/i", user.name matches "#^a#", user.missing matches "/null/"]', [true, false, false]],
    [String.raw`["a12" matches '/^a\d+$/', "a12" matches '/^a\\d+$/', "ad" matches '/^a\d$/']`, [true, true, false]],
    ['[user.name starts with "A", user.name ends with "x", user.name contains "d"]', [true, false, true]],
    ['user.nothing.deep.er ?? user.missing.deep ?? "fallback"', 'fallback'],
    ['[user.nothing?.a.b, user.nothing?.call()]', [null, null]],
    ['page > 5 ? "a" : page > 1 ? "b" : "c"', 'b'],
    [String.raw`'it\'s\n'`, "it's\n"],
    ['\n  note\r\n', values.note],
  ] as [string, unknown][]) {
    it(`evaluates ${text.trim()}`, async () => expect(await evaluate(text)).to.deep.equal(expected));
  }

  it('refuses what is not in the language when it is compiled, naming the place', async () => {
    for (const [text, part] of [
      ['1 xor 2', '"xor"'],
      ['[1 xor 2]', '"xor"'],
      ['1 | 2', '"|"'],
      ['1 << 2', 'after <'],
      ['page = 2', '"="'],
      ['1; 2', '";"'],
      ['twice(1 2)', '"2"'],
      ['', 'Expected a value'],
      ['page ? 1', '":"'],
      ['usr.name', 'Did you mean "user"?'],
      ['this', 'Unknown name "this"'],
      ['process.exit()', 'Unknown name "process"'],
      ['require("fs")', 'Known functions: twice, boom'],
      ['twice(1)(2)', 'Only functions and methods'],
      ['page matches "/(/"', 'Invalid regular expression'],
      ['page matches "^a"', 'between slashes'],
      ['('.repeat(5000), 'levels of nesting'],
    ]) {
      await expectError(compile(text, { file: 'a.yml', line: 3 }), 'INVALID_EXPRESSION', 'a.yml:3', part);
    }
  });

  it('keeps constructors and prototypes out of reach, however they are spelled', async () => {
    for (const text of [
      'user.constructor',
      'user.__proto__',
      'user["proto" ~ "type"]',
      'user[key]',
      'user[key] ?? 1',
      'user?.[key]("x")',
      'user.__lookupGetter__("__proto__")',
      'user.greet.call(user)',
    ]) {
      await expectError(evaluate(text), 'INVALID_EXPRESSION', 'out of reach');
    }
    await expectError(evaluate('user[[key]]'), 'INVALID_EXPRESSION', 'A key cannot be a list');
  });

  it('says what went wrong while evaluating', async () => {
    await expectError(evaluate('user.nothing.name'), 'INVALID_EXPRESSION', 'Cannot read "name" of null');
    await expectError(evaluate('user.name + "x"'), 'INVALID_EXPRESSION', 'join text with "~"');
    await expectError(evaluate('user.fly()'), 'INVALID_EXPRESSION', '"fly" cannot be called');
    await expectError(evaluate('1 / 0'), 'INVALID_EXPRESSION', 'Division by zero');
    await expectError(evaluate('1 in "123"'), 'INVALID_EXPRESSION', 'needs a list');
  });

  it('shares no operators with other users of jsep', async () => {
    jsep.addBinaryOp('xor', 3);
    jsep.addLiteral('page', 99);
    try {
      await expectError(compile('1 xor 2'), 'INVALID_EXPRESSION', '"xor"');
      expect(await evaluate('page')).to.equal('2');
      expect(jsep('1 xor 2 | 3').type).to.equal('BinaryExpression');
      expect(jsep('a and b').type).to.equal('Compound');
    } finally {
      jsep.removeBinaryOp('xor');
      jsep.removeLiteral('page');
    }
  });

  it('agrees with JavaScript on the precedence of arithmetic', async () => {
    const step = fc.tuple(fc.constantFrom('+', '-', '*', '/', '%'), fc.integer({ min: 1, max: 9 }));
    const property = fc.asyncProperty(fc.array(step), async (steps) => {
      const text = ['7', ...steps.flat()].join(' ');
      expect(await evaluate(text)).to.equal(new Function(`return ${text}`)());
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
});
