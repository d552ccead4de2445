import type { GraphEdge } from '../../../inspect/graph.js';
import type { BundleInfo, BundlesReport } from '../../protocol.js';
import { h, type Child } from '../dom.js';
import { badge } from '../parts.js';

const RELATIONS: [label: string, kind: GraphEdge['kind'], own: 'from' | 'to', other: 'from' | 'to'][] = [
  ['Requires', 'requires', 'from', 'to'],
  ['Overrides', 'overrides', 'from', 'to'],
  ['Required by', 'requires', 'to', 'from'],
  ['Overridden by', 'overrides', 'to', 'from'],
];

const fact = (label: string, content: Child): Child => [h('dt', {}, label), h('dd', {}, content)];

function declaration({ package: name, place, environments, via }: BundleInfo['declaredBy'][number]): HTMLElement {
  const where = environments.join(', ').replace(/^all$/, 'all environments') || 'no environment';
  return h('p', {}, `${[...via, name].join(' › ')}, for ${where}`, h('code', { class: 'place' }, place));
}

/** Why a bundle is loaded or not, and what puts it in its place. Gives nothing for a name that the report lacks. */
export function bundleDetails(
  name: string,
  { loaded, skipped, graph }: BundlesReport,
  select: (name: string | undefined) => void,
): Child[] | undefined {
  const bundle = [...loaded, ...skipped].find((each) => each.name === name);
  if (bundle === undefined && !graph.nodes.some((node) => node.name === name)) return undefined;
  const relations = RELATIONS.map(([label, kind, own, other]) => {
    const links = graph.edges
      .filter((edge) => edge.kind === kind && edge[own] === name)
      .map((edge) => h('button', { class: 'link', onclick: () => select(edge[other]) }, edge[other]));
    return links.length > 0 && fact(label, links);
  });
  const status = bundle?.position
    ? badge(`${bundle.position} of ${loaded.length}`, 'good')
    : badge(bundle ? 'not loaded' : 'not installed', 'warn');
  const origin = [bundle?.package !== name && bundle?.package, bundle?.version].filter(Boolean).join(' ');
  const close = h('button', { 'aria-keyshortcuts': 'Escape', onclick: () => select(undefined) }, 'Close');
  return [
    h('header', {}, h('h2', {}, name), status, h('span', { class: 'muted' }, origin), close),
    h(
      'dl',
      {},
      fact('Why', bundle?.reason ?? 'no loaded package declares it; the app may still give it in code'),
      bundle !== undefined && bundle.declaredBy.length > 0 && fact('Declared by', bundle.declaredBy.map(declaration)),
      relations,
      bundle?.position !== undefined &&
        fact('Its place', bundle.order.at(-1)!.replace(/^otherwise/, 'by these constraints, $&')),
      bundle?.configKey && fact('Config key', h('code', {}, bundle.configKey)),
    ),
  ];
}
