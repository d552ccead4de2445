type Passage = string | number;

interface Span {
  low: number;
  high: number;
  rank: number;
}

interface Assignment {
  count: number;
  byNet: Map<string, number>;
}

/** Gives the nets in each passage lanes of their own, so that two lines never lie on each other. */
export class Lanes {
  readonly #spans = new Map<Passage, Map<string, Span>>();
  readonly #assignments = new Map<Passage, Assignment>();

  /** Call for all nets before asking anything. Of two nets that overlap, the lower rank gets the earlier lane. */
  reserve(passage: Passage, net: string, rank: number, ends: number[]): void {
    const spans = this.#spans.get(passage) ?? new Map<string, Span>();
    const known = spans.get(net) ?? { low: Infinity, high: -Infinity, rank };
    spans.set(net, { low: Math.min(known.low, ...ends), high: Math.max(known.high, ...ends), rank: known.rank });
    this.#spans.set(passage, spans);
  }

  count(passage: Passage): number {
    return this.#assign(passage).count;
  }

  /** How many lanes a net lies from the middle of the passage. */
  offset(passage: Passage, net: string): number {
    const { count, byNet } = this.#assign(passage);
    return byNet.get(net)! - (count - 1) / 2;
  }

  #assign(passage: Passage): Assignment {
    const known = this.#assignments.get(passage);
    if (known !== undefined) return known;
    const lanes: Span[][] = [];
    const byNet = new Map<string, number>();
    const spans = [...(this.#spans.get(passage) ?? [])].sort(([, a], [, b]) => a.rank - b.rank || a.low - b.low);
    for (const [net, span] of spans) {
      const free = lanes.findIndex((lane) => lane.every(({ low, high }) => high < span.low || low > span.high));
      const lane = free === -1 ? lanes.length : free;
      (lanes[lane] ??= []).push(span);
      byNet.set(net, lane);
    }
    const assignment = { count: lanes.length, byNet };
    this.#assignments.set(passage, assignment);
    return assignment;
  }
}
