import { didYouMean } from '../../support/errors/suggest.js';
import { getOwn } from '../../support/files/json-value.js';
import { BINARY, isNothing, kindOf, NEEDS_RIGHT, toRegExp, UNARY } from './operators.js';
import type { Node } from './parse.js';

export interface Scope {
  values: Record<string, unknown>;
  functions: Record<string, (...args: never[]) => unknown>;
}

export type Evaluator = (scope: Scope) => unknown;

/** A call whose first argument is written out, such as `service('mailer')` or `container.get('mailer')`. */
export interface LiteralCall {
  callee: string;
  argument: string;
  /** The call is made only if all of these hold. */
  guards: Evaluator[];
}

export interface Context {
  names: readonly string[];
  functions: readonly string[];
  /** Filled while translating. */
  calls: LiteralCall[];
  guards: Evaluator[];
}

type NodeOf<T> = Extract<Node, { type: T }>;

const OUT_OF_REACH = /^(?:constructor|prototype|__proto__|__(?:define|lookup)[GS]etter__)$/;

/** Turns a syntax tree into closures. With `lenient`, a member of null is null, as on the left of `??`. */
export function translate(node: Node, context: Context, lenient = false): Evaluator {
  switch (node.type) {
    case 'Literal':
      return () => node.value;
    case 'Identifier':
      assertKnown('name', node.name, context.names);
      return ({ values }) => getOwn(values, node.name);
    case 'ArrayExpression':
      return translateList(node.elements, context);
    case 'MemberExpression': {
      const [object, key] = [translate(node.object, context, lenient), translateKey(node, context)];
      const tolerant = lenient || isOptional(node);
      return (scope) => {
        const holder = object(scope);
        return tolerant && isNothing(holder) ? null : readMember(holder, key(scope));
      };
    }
    case 'CallExpression':
      return translateCall(node, context, lenient);
    case 'UnaryExpression': {
      const [apply, argument] = [UNARY[node.operator]!, translate(node.argument, context)];
      return (scope) => apply(argument(scope));
    }
    case 'BinaryExpression':
      return translateBinary(node, context, lenient);
    case 'ConditionalExpression': {
      const test = translate(node.test, context);
      const consequent = node.consequent && translate(node.consequent, guarded(context, test));
      const fails: Evaluator = (scope) => !test(scope);
      const alternate = translate(node.alternate, guarded(context, fails));
      if (consequent === undefined) return (scope) => test(scope) || alternate(scope);
      return (scope) => (test(scope) ? consequent(scope) : alternate(scope));
    }
  }
}

function guarded(context: Context, guard: Evaluator): Context {
  return { ...context, guards: [...context.guards, guard] };
}

function translateList(nodes: Node[], context: Context): (scope: Scope) => unknown[] {
  const items = nodes.map((node) => translate(node, context));
  return (scope) => items.map((item) => item(scope));
}

function translateBinary(node: NodeOf<'BinaryExpression'>, context: Context, lenient: boolean): Evaluator {
  const { operator } = node;
  const left = translate(node.left, context, operator === '??');
  const needsRight = NEEDS_RIGHT[operator];
  if (needsRight === undefined) {
    const pattern = operator === 'matches' && node.right.type === 'Literal' && toRegExp(node.right.value);
    const [apply, right] = [BINARY[operator]!, pattern ? () => pattern : translate(node.right, context)];
    return (scope) => apply(left(scope), right(scope));
  }
  const reached = guarded(context, (scope) => needsRight(left(scope)));
  const right = translate(node.right, reached, lenient && operator === '??');
  return (scope) => {
    const first = left(scope);
    const result = needsRight(first) ? right(scope) : first;
    return operator === '??' ? result : Boolean(result);
  };
}

function translateCall(node: NodeOf<'CallExpression'>, context: Context, lenient: boolean): Evaluator {
  const { callee } = node;
  const args = translateList(node.arguments, context);
  const [first] = node.arguments;
  if (first?.type === 'Literal' && typeof first.value === 'string') {
    context.calls.push({ callee: spell(callee), argument: first.value, guards: context.guards });
  }
  if (callee.type === 'Identifier') {
    assertKnown('function', callee.name, context.functions);
    return (scope) => invoke(getOwn(scope.functions, callee.name), undefined, callee.name, args(scope));
  }
  if (callee.type !== 'MemberExpression') throw new Error('Only functions and methods can be called');
  const [object, key] = [translate(callee.object, context, lenient), translateKey(callee, context)];
  const tolerant = lenient || isOptional(node);
  return (scope) => {
    const holder = object(scope);
    if (tolerant && isNothing(holder)) return null;
    const name = key(scope);
    const method = readMember(holder, name);
    return node.optional && isNothing(method) ? null : invoke(method, holder, name, args(scope));
  };
}

function translateKey({ property, computed }: NodeOf<'MemberExpression'>, context: Context): (scope: Scope) => string {
  if (computed && property.type !== 'Literal') {
    const key = translate(property, context);
    return (scope) => toKey(key(scope));
  }
  const key = toKey(property.type === 'Literal' ? property.value : spell(property));
  return () => key;
}

function toKey(key: unknown): string {
  if (typeof key !== 'string' && typeof key !== 'number') throw new Error(`A key cannot be ${kindOf(key)}`);
  if (OUT_OF_REACH.test(String(key))) throw new Error(`"${key}" is out of reach`);
  return String(key);
}

function readMember(holder: unknown, key: string): unknown {
  if (isNothing(holder)) throw new Error(`Cannot read "${key}" of null; write "?." where a value may be missing`);
  // `call`, `apply` and `bind` would aim a method at any object.
  if (typeof holder === 'function' && key !== 'name' && key in Function.prototype) {
    throw new Error(`"${key}" of a function is out of reach`);
  }
  return (holder as Record<string, unknown>)[key];
}

function invoke(method: unknown, holder: unknown, name: string, args: unknown[]): unknown {
  if (typeof method !== 'function') throw new Error(`"${name}" cannot be called: it is ${kindOf(method)}`);
  return Reflect.apply(method, holder, args);
}

/** Whether there is a `?.` in this chain of members and calls. */
function isOptional(node: Node): boolean {
  if (node.type === 'MemberExpression') return node.optional === true || isOptional(node.object);
  return node.type === 'CallExpression' && isOptional(node.callee);
}

function spell(node: Node): string {
  if (node.type === 'MemberExpression' && !node.computed) return `${spell(node.object)}.${spell(node.property)}`;
  return node.type === 'Identifier' ? node.name : '';
}

function assertKnown(kind: string, name: string, known: readonly string[]): void {
  if (known.includes(name)) return;
  const hint = didYouMean(name, known) || ` Known ${kind}s: ${known.join(', ') || 'none'}.`;
  throw new Error(`Unknown ${kind} "${name}".${hint}`);
}
