export interface GraphNode {
  name: string;
  /** `missing` is named by a constraint, but declared by no manifest. */
  state: 'loaded' | 'skipped' | 'missing';
  /** From 1, among the loaded bundles. */
  position?: number;
}

/** `from` overrides or requires `to`, and so loads after it. Both are names of nodes. */
export interface GraphEdge {
  from: string;
  to: string;
  kind: 'overrides' | 'requires';
}

/** The loaded bundles in order, then all others that their constraints lead to. It has no cycle. */
export interface Graph {
  nodes: GraphNode[];
  edges: GraphEdge[];
}

/** What to say beside the name of a bundle that is not loaded. */
export const STATE_NOTES = { loaded: '', skipped: 'not loaded', missing: 'not installed' };
