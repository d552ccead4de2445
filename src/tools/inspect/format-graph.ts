import { STATE_NOTES, type Graph, type GraphNode } from './graph.js';

/** Names appear only in labels, so none can be taken for a keyword. */
function idsOf({ nodes }: Graph): Map<string, string> {
  return new Map(nodes.map(({ name }, index) => [name, `n${index + 1}`]));
}

function labelOf({ name, state }: GraphNode, escape: (text: string) => string): string {
  return state === 'loaded' ? escape(name) : `${escape(name)} (${STATE_NOTES[state]})`;
}

/** Mermaid reads HTML, Markdown and directives even in quotes, so all but letters and digits become entity codes. */
function escapeMermaid(text: string): string {
  return text.replace(/[^\p{L}\p{N}]/gu, (character) => `#${character.codePointAt(0)};`);
}

/** Graphviz expands backslash sequences and HTML entities in a label. */
function escapeDot(text: string): string {
  return text
    .replace(/["\\]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replace(/\p{Cc}/gu, ' ');
}

function toMermaid(graph: Graph): string[] {
  const ids = idsOf(graph);
  const absent = graph.nodes.filter(({ state }) => state !== 'loaded').map(({ name }) => ids.get(name));
  return [
    'flowchart RL',
    ...graph.nodes.map((node) => `  ${ids.get(node.name)}["${labelOf(node, escapeMermaid)}"]`),
    ...graph.edges.map(
      ({ from, to, kind }) => `  ${ids.get(from)} ${kind === 'requires' ? '-->' : '-.->'}|${kind}| ${ids.get(to)}`,
    ),
    ...(absent.length === 0 ? [] : ['  classDef absent stroke-dasharray: 4 3', `  class ${absent.join(',')} absent`]),
  ];
}

function toDot(graph: Graph): string[] {
  const ids = idsOf(graph);
  const dashed = (condition: boolean): string => (condition ? ', style=dashed' : '');
  return [
    'digraph bundles {',
    '  rankdir=RL;',
    '  node [shape=box];',
    ...graph.nodes.map(
      (node) => `  ${ids.get(node.name)} [label="${labelOf(node, escapeDot)}"${dashed(node.state !== 'loaded')}];`,
    ),
    ...graph.edges.map(
      ({ from, to, kind }) => `  ${ids.get(from)} -> ${ids.get(to)} [label="${kind}"${dashed(kind === 'overrides')}];`,
    ),
    '}',
  ];
}

export const GRAPH_FORMATS = { mermaid: toMermaid, dot: toDot };
