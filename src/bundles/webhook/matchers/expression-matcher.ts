import { compileExpression, type Expression, type KernelRequest } from '../../../kernel/index.js';
import type { RequestMatcher } from './request-matcher.js';
import { decodedPathOf } from './simple-matchers.js';

const TAKES_EXPRESSION = Symbol.for('bundleboot.takes-expression');
const NAMES = ['request', 'method', 'path', 'host', 'scheme', 'ip', 'attributes'];

/** Holds if an expression does. It has `request`, `method`, `path`, `host`, `scheme`, `ip`, `attributes` and `values`' keys. */
export class ExpressionRequestMatcher implements RequestMatcher {
  /** @internal The container then fills a placeholder in as a value. */
  static readonly [TAKES_EXPRESSION] = true;
  readonly #text: string;
  readonly #values: Record<string, unknown>;
  #compiled: Promise<Expression> | undefined;

  constructor(expression: string, values: Record<string, unknown> = {}) {
    this.#text = expression;
    this.#values = values;
  }

  prepare(): Promise<Expression> {
    return (this.#compiled ??= compileExpression(this.#text, { names: [...NAMES, ...Object.keys(this.#values)] }));
  }

  async matches(request: KernelRequest): Promise<boolean> {
    const { method, hostname: host, protocol: scheme, ip, attributes } = request;
    const values = { request, method, path: decodedPathOf(request), host, scheme, ip, attributes, ...this.#values };
    return Boolean((await this.prepare()).evaluate(values));
  }
}
