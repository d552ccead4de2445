import { MAX_DEPTH } from '../../support/files/limits.js';
import { PRECEDENCE, UNARY } from './operators.js';

export type Node =
  | { type: 'Literal'; value: unknown }
  | { type: 'Identifier'; name: string }
  | { type: 'ArrayExpression'; elements: Node[] }
  | { type: 'MemberExpression'; object: Node; property: Node; computed: boolean; optional?: boolean }
  | { type: 'CallExpression'; callee: Node; arguments: Node[]; optional?: boolean }
  | { type: 'UnaryExpression'; operator: string; argument: Node }
  | { type: 'BinaryExpression'; operator: string; left: Node; right: Node }
  | { type: 'ConditionalExpression'; test: Node; consequent: Node | undefined; alternate: Node };

/** The part of jsep's parser class that is used here; its typings leave the class out. */
interface Jsep {
  readonly expr: string;
  readonly char: string;
  readonly code: number;
  index: number;
  parse(): Node;
  runHook(name: string, node?: Node): Node | undefined;
  searchHook(): undefined;
  gobbleSpaces(): void;
  gobbleToken(): Node | false;
  gobbleExpression(): Node;
  gobbleExpressions(closer?: number): Node[];
  gobbleBinaryExpression(): Node | false;
  gobbleArguments(closer: number): Node[];
  gobbleStringLiteral(): Node & { raw?: string };
  throwError(message: string): never;
}

type JsepClass = new (text: string) => Jsep;

const longest = (table: object): number => Math.max(...Object.keys(table).map((key) => key.length));

/** jsep keeps these on its class, shared by all its users in the process. */
const GRAMMAR = {
  binary_ops: PRECEDENCE,
  unary_ops: UNARY,
  max_binop_len: longest(PRECEDENCE),
  max_unop_len: longest(UNARY),
  right_associative: new Set(['**']),
  additional_identifier_chars: new Set(['$', '_']),
  literals: { true: true, false: false, null: null, TRUE: true, FALSE: false, NULL: null },
  this_str: '',
};

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\\': '\\', "'": "'", '"': '"' };

/** jsep without anyone's plugins, and strict where it would take `a xor b` for three expressions. */
function strictParser(Base: JsepClass): JsepClass {
  return class extends Base {
    #depth = 0;

    override runHook(_: string, node?: Node): Node | undefined {
      return node;
    }

    override searchHook(): undefined {}

    override gobbleToken(): Node | false {
      return this.#nested(() => super.gobbleToken());
    }

    override gobbleExpression(): Node {
      const test = this.gobbleBinaryExpression() || this.#unexpected('a value');
      if (!this.#take('?')) return test;
      return this.#nested(() => {
        // `a ?: b` has none.
        const consequent = this.#take(':') ? undefined : this.gobbleExpression();
        if (consequent !== undefined && !this.#take(':')) this.#unexpected('":"');
        return { type: 'ConditionalExpression', test, consequent, alternate: this.gobbleExpression() };
      });
    }

    override gobbleExpressions(closer?: number): Node[] {
      const node = this.gobbleExpression();
      if (this.index < this.expr.length && this.code !== closer) this.#unexpected('a known operator');
      return [node];
    }

    override gobbleArguments(closer: number): Node[] {
      const end = String.fromCharCode(closer);
      const nodes: Node[] = [];
      while (!this.#take(end)) {
        nodes.push(this.gobbleExpression());
        if (!this.#take(',') && this.char !== end) this.#unexpected(`a known operator, "," or "${end}"`);
      }
      return nodes;
    }

    /** jsep drops the backslash of an unknown escape, which would turn the pattern `\d` into `d`. */
    override gobbleStringLiteral(): Node {
      const written = super.gobbleStringLiteral().raw!.slice(1, -1);
      return { type: 'Literal', value: written.replace(/\\(.)/gs, (all, char: string) => ESCAPES[char] ?? all) };
    }

    #nested<T>(gobble: () => T): T {
      if (++this.#depth > MAX_DEPTH) this.throwError(`More than ${MAX_DEPTH} levels of nesting`);
      const node = gobble();
      this.#depth--;
      return node;
    }

    #take(char: string): boolean {
      this.gobbleSpaces();
      if (this.char !== char) return false;
      this.index++;
      return true;
    }

    #unexpected(wanted: string): never {
      const found = /^(?:\w+|[^\w\s'"()[\]]+|.)/.exec(this.expr.slice(this.index))?.[0];
      return this.throwError(`Expected ${wanted} but found ${found === undefined ? 'the end' : `"${found}"`}`);
    }
  };
}

let loaded: Promise<[shared: JsepClass, strict: JsepClass]> | undefined;

export async function parseExpression(text: string): Promise<Node> {
  const [shared, Parser] = await (loaded ??= import('jsep').then((module) => {
    const { Jsep: Base } = module as unknown as { Jsep: JsepClass };
    return [Base, strictParser(Base)];
  }));
  // Parsing is synchronous, so no other user of jsep sees this grammar, and theirs is not seen here.
  const theirs = Object.fromEntries(Object.keys(GRAMMAR).map((key) => [key, Reflect.get(shared, key) as unknown]));
  Object.assign(shared, GRAMMAR);
  try {
    return new Parser(text).parse();
  } finally {
    Object.assign(shared, theirs);
  }
}
