import type { CatalogEntry } from '../../../packages/catalog/catalog.js';
import { searchCatalog } from '../../../packages/catalog/search.js';
import type { CatalogReport } from '../../protocol.js';
import { read } from '../api.js';
import { fill, h, type Child } from '../dom.js';
import { badge, count, empty, heading, searchBox, warningList } from '../parts.js';
import { confirmRemoval } from './confirm-removal.js';
import type { View, ViewContext } from './view.js';

const MAX_ENTRIES = 500;

let words = '';

function facts({ license, requirements: { node, peers }, recommends }: CatalogEntry): Child {
  const needs = [...(node ? [['Node.js', node]] : []), ...Object.entries(peers)].map((need) => need.join(' '));
  return Object.entries({ Licence: license, Needs: needs.join(', '), Recommends: recommends.join(', ') }).map(
    ([label, text]) => text && h('div', {}, h('dt', {}, label), h('dd', {}, text)),
  );
}

function item(entry: CatalogEntry, { installed, recipes }: CatalogReport, context: ViewContext): Child {
  const { package: name, version, description } = entry;
  const isInstalled = installed.includes(name);
  const start = (): void => context.startJob({ command: isInstalled ? 'remove' : 'add', package: name });
  const verb = isInstalled ? 'Remove' : 'Install';
  const attributes = { id: `change-${name}`, class: !isInstalled && 'primary', 'aria-label': `${verb} ${name}` };
  const button = h('button', attributes, verb);
  button.addEventListener('click', () => {
    if (button.ariaDisabled === 'true') return;
    if (isInstalled) confirmRemoval(name, context.env, start);
    else start();
  });
  const badges = [
    isInstalled && badge('installed', 'good'),
    Object.hasOwn(recipes, name) && badge(`recipe ${recipes[name]}`),
  ];
  const title = h('h2', {}, name, h('code', { class: 'muted' }, version), badges);
  return h('li', {}, h('div', {}, title, h('p', {}, description), h('dl', {}, facts(entry))), context.guard(button));
}

function noCatalog(): Child {
  return [
    heading('This app has no catalog', 'The page installs only what a catalog of approved bundles lists.'),
    h(
      'div',
      { class: 'card note' },
      h('p', {}, 'Name a JSON file or an HTTPS URL in package.json:'),
      h('pre', {}, '"bundleboot": { "catalog": "catalog.json" }'),
      h('p', {}, 'Without one, ', h('code', {}, 'bundleboot search'), ' looks for bundles on npm.'),
    ),
  ];
}

export const catalogView: View = async (context) => {
  const report = await read('catalog', { env: context.env });
  const { catalog } = report;
  if (catalog === undefined) return noCatalog();
  const list = h('div', { class: 'column' });
  const status = h('span', { role: 'status' });
  const search = (text: string): void => {
    words = text;
    const found = searchCatalog(catalog, text);
    const items = found.slice(0, MAX_ENTRIES).map((entry) => item(entry, report, context));
    fill(
      list,
      found.length === 0 && empty('No bundle was found.'),
      found.length > 0 && h('ul', { class: 'card catalog scroll', 'aria-label': 'Catalog' }, items),
      found.length > MAX_ENTRIES && h('p', { class: 'muted' }, `These are the first ${MAX_ENTRIES}. Use the search.`),
    );
    fill(status, text.trim() && ` ${found.length} found.`);
  };
  search(words);
  return [
    heading(
      `${count(catalog.bundles.length, 'bundle')} in the catalog`,
      [`From ${catalog.name ?? catalog.source}. Install and uninstall actions run in ${context.env}.`, status],
      searchBox('Search the catalog', words, search),
    ),
    warningList(catalog.warnings),
    list,
  ];
};
