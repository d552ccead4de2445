import type { BundleInfo } from '../../protocol.js';
import { read } from '../api.js';
import { markSelected, useArrowKeys } from '../arrow-keys.js';
import { fill, h, reveal, type Child } from '../dom.js';
import { GraphPane } from '../graph/graph-pane.js';
import { withNeighbours } from '../graph/neighbours.js';
import { count, empty, heading, matches, searchBox, warningList } from '../parts.js';
import { bundleDetails } from './bundle-details.js';
import type { View } from './view.js';

/** Kept while the environment or the view changes. */
const state: { filter: string; selected?: string; isolate: boolean } = { filter: '', isolate: false };

/** The declaring package is on the row already, unless it is another one. */
function shortReason({ reason, package: name }: BundleInfo): string {
  return reason.replace(`declared by ${name}, `, '');
}

function bundleList(
  title: string,
  none: string,
  bundles: BundleInfo[],
  select: (name: string) => void,
): { section: HTMLElement; filter: (shown: (bundle: BundleInfo) => boolean) => void } {
  const row = (bundle: BundleInfo): HTMLElement =>
    h(
      'li',
      { role: 'option', 'data-name': bundle.name, onclick: () => select(bundle.name) },
      h('span', { class: 'position' }, `${bundle.position ?? '–'}`),
      h('strong', {}, bundle.name),
      h('span', { class: 'package', title: bundle.package }, bundle.name !== bundle.package && bundle.package),
      h('span', { class: 'reason' }, shortReason(bundle)),
    );
  const section = h('section', { class: `card bundle-list ${title.toLowerCase()}` });
  useArrowKeys(section);
  return {
    section,
    filter: (shown) => {
      const rows = bundles.filter(shown).map(row);
      const amount = rows.length === bundles.length ? `${rows.length}` : `${rows.length} of ${bundles.length}`;
      const list = h('ul', { class: 'scroll', role: 'listbox', 'aria-label': title }, rows);
      const content = rows.length > 0 ? list : empty(bundles.length > 0 ? 'None matches the filter.' : none);
      fill(section, h('h2', {}, title, h('span', { class: 'muted' }, amount)), content);
    },
  };
}

function legend(): Child {
  return ['requires', 'overrides'].map((kind) => h('span', { class: `legend ${kind}` }, kind));
}

export const bundlesView: View = async ({ env }) => {
  const report = await read('bundles', { env });
  const { loaded, skipped, graph, warnings } = report;
  const packages = new Map([...skipped, ...loaded].map((bundle) => [bundle.name, bundle.package]));
  const isShown = ({ name }: { name: string }): boolean => matches(state.filter, name, packages.get(name));
  const pane = new GraphPane(select);
  const details = h('section', { class: 'card details scroll', 'aria-label': 'Selected bundle', tabindex: 0 });
  const lists = [
    bundleList(
      'Loaded',
      'Install a package that has an autoload.json or a recipe, or see the catalog.',
      loaded,
      select,
    ),
    bundleList('Skipped', 'Nothing is skipped.', skipped, select),
  ];

  function drawGraph(): void {
    const centre = graph.nodes.filter(
      state.isolate && state.selected ? ({ name }) => name === state.selected : isShown,
    );
    pane.show(withNeighbours(graph, new Set(centre.map(({ name }) => name))));
  }

  function select(name: string | undefined): void {
    const content = name === undefined ? undefined : bundleDetails(name, report, follow);
    state.selected = content && name;
    details.hidden = content === undefined;
    fill(details, content);
    if (state.isolate) drawGraph();
    pane.select(state.selected);
    for (const { section } of lists) reveal(markSelected(section, state.selected), 4);
  }

  /** The button that was pressed goes with the old details, so the focus needs a new place. */
  function follow(name: string | undefined): void {
    const previous = state.selected;
    select(name);
    (name === undefined ? document.getElementById(`node-${previous}`) : details)?.focus();
  }

  function applyFilter(filter: string): void {
    state.filter = filter;
    for (const list of lists) list.filter(isShown);
    drawGraph();
    select(state.selected);
  }

  const isolate = h('input', { id: 'isolate', type: 'checkbox', checked: state.isolate });
  isolate.addEventListener('change', () => {
    state.isolate = isolate.checked;
    drawGraph();
  });
  const graphCard = h(
    'section',
    { class: 'card graph-card' },
    h('header', {}, h('h2', {}, 'Graph'), legend(), h('label', {}, isolate, 'Only the selection’s neighbours')),
    pane.element,
  );
  const columns = h(
    'div',
    { class: 'bundles' },
    h('div', { class: 'column' }, lists[0]!.section, lists[1]!.section),
    h('div', { class: 'column' }, graphCard, details),
  );
  columns.addEventListener('keydown', ({ key, target }) => {
    if (key === 'Escape') (details.contains(target as Node) ? follow : select)(undefined);
  });
  applyFilter(state.filter);
  return [
    heading(
      `${count(loaded.length, 'bundle')} loaded in ${env}`,
      'In load order: each comes after those that it requires or overrides. Select one to see why it is there.',
      searchBox('Filter bundles', state.filter, applyFilter),
    ),
    warningList(warnings),
    columns,
  ];
};
