import { compileExpression } from '../../../src/kernel/expression/compile.js';
import { fuzz, textOf } from '../../helpers/fuzz.js';

const VALUES = ['a', 'a.b', 'f(', '1', '1e9', '.5', 'null', "'x'", "'/x+/'", "'", '"', '\\', '(', ')', '[', ']', ','];
const OPERATORS = ['.', '?.', '?', ':', '?:', '??', ' and ', ' not ', ' in ', ' matches ', '**', '~', '-', '!', '=='];

describe('expressions', () => {
  it('end in a value or a coded error when fuzzed', () =>
    fuzz(textOf([...VALUES, ...OPERATORS, ' or a', '+1', ' ']), async (text) => {
      const expression = await compileExpression(text, { names: ['a'], functions: ['f'] });
      const scope = { values: { a: { b: [1] } }, functions: { f: (x) => x } };
      expression.literalCalls(scope);
      expression.evaluate(scope.values, scope.functions);
    }));
});
