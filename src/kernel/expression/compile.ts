import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { secrets } from '../../support/errors/secrets.js';
import { messageOf } from '../../support/errors/thrown.js';
import { parseExpression } from './parse.js';
import { translate, type Evaluator, type LiteralCall, type Scope } from './translate.js';

/** What an expression may use. */
export interface ExpressionOptions {
  /** The names of the values that `evaluate()` will get. */
  names?: readonly string[];
  /** The names of the functions that `evaluate()` will get. */
  functions?: readonly string[];
  /** Where it was written, for errors. */
  place?: Place;
}

/** An expression that has been parsed and checked. */
export interface Expression {
  readonly text: string;
  evaluate(values?: Record<string, unknown>, functions?: Record<string, (...args: never[]) => unknown>): unknown;
  /** @internal The calls with a literal argument, but for those in a branch that `scope` shows is not taken. */
  literalCalls(scope: Scope): LiteralCall[];
}

/** Parses an expression. An unknown name, function or operator fails here, not when it is evaluated. */
export async function compileExpression(text: string, options: ExpressionOptions = {}): Promise<Expression> {
  const { names = [], functions = [], place } = options;
  const fail = (verdict: string, cause: unknown): never => {
    if (cause instanceof BundlebootError) throw cause;
    // Concealed first, or the cut might leave half a secret.
    const safe = typeof text === 'string' ? secrets.conceal(text) : text;
    const shown = JSON.stringify(safe?.length > 200 ? `${safe.slice(0, 200)}…` : safe);
    const problem = `The expression ${shown} ${verdict}: ${messageOf(cause).replace(/(?<![.?])$/, '.')}`;
    const fix = "Correct the expression; docs/expressions.md in Bundleboot's repository lists what it may use.";
    throw new BundlebootError('INVALID_EXPRESSION', problem, { ...place, fix, cause });
  };
  const calls: LiteralCall[] = [];
  let run: Evaluator;
  try {
    if (typeof text !== 'string') throw new Error('It must be text');
    run = translate(await parseExpression(text), { names, functions, calls, guards: [] });
  } catch (cause) {
    fail('is not valid', cause);
  }
  return {
    text,
    evaluate(values = {}, functions = {}) {
      try {
        return run({ values, functions });
      } catch (cause) {
        return fail('failed', cause);
      }
    },
    literalCalls: (scope) => calls.filter(({ guards }) => guards.every((guard) => mayHold(guard, scope))),
  };
}

function mayHold(guard: Evaluator, scope: Scope): boolean {
  try {
    return Boolean(guard(scope));
  } catch {
    return true;
  }
}
