import { BundlebootError } from '../../index.js';

export type Key = string | number | undefined;

/** One value that is being worked on. */
export interface Step {
  key: Key;
  value: unknown;
  type?: unknown;
  /** The normalizers that have it in hand. One that passes it back to the serializer is not asked again. */
  busy?: object[];
}

const MAX_DEPTH = 512;

const FIXES = {
  SERIALIZE_FAILED: 'Leave the property out, with toJSON() or "ignoredAttributes", or add a normalizer for it.',
  DESERIALIZE_FAILED: 'Correct the data, or the "static types" of the class.',
};

/**
 * The way from the root to the current value. The work is synchronous, so one trail serves all calls, and it holds
 * also when a normalizer does not pass its context on.
 */
export class Trail {
  readonly #code: keyof typeof FIXES;
  readonly #steps: Step[] = [];

  constructor(code: keyof typeof FIXES) {
    this.#code = code;
  }

  /** Does `work` on a value, and gives any failure the path to it. */
  visit<T>(step: Step, work: (step: Step) => T): T {
    const current = this.#steps.at(-1);
    const same = (other: Step): boolean => Object.is(other.value, step.value) && other.type === step.type;
    if (step.key === undefined && current !== undefined && same(current)) return work(current);
    const earlier = typeof step.value === 'object' && step.value !== null ? this.#steps.findIndex(same) : -1;
    const depth = this.#steps.push(step);
    try {
      if (earlier !== -1) throw new Error(`This is a circular reference to ${this.#path(earlier + 1)}.`);
      if (depth > MAX_DEPTH) throw new Error(`It is nested more than ${MAX_DEPTH} levels deep.`);
      return work(step);
    } catch (cause) {
      if (cause instanceof BundlebootError) throw cause;
      const path = this.#path(depth);
      const shown = path.length > 200 ? `${path.slice(0, 200)}…` : path;
      const problem = `At ${shown}: ${cause instanceof Error ? cause.message : String(cause)}`;
      throw Object.assign(new BundlebootError(this.#code, problem, { fix: FIXES[this.#code], cause }), { path });
    } finally {
      this.#steps.pop();
    }
  }

  #path(length: number): string {
    const parts = this.#steps.slice(0, length).map(({ key }) => {
      if (key === undefined) return '';
      return typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
    });
    return `$${parts.join('')}`;
  }
}
