import type { RouteInfo } from '../../protocol.js';
import { read } from '../api.js';
import { fill, h } from '../dom.js';
import { badge, count, empty, heading, matches, searchBox, table, warningList } from '../parts.js';
import { urlTester } from './url-tester.js';
import type { View } from './view.js';

let filter = '';

function routeRow({ name, methods, path, controller, limits, source }: RouteInfo, index: number): HTMLElement {
  const pieces = path.split(/(\{[^{}]*\})/).map((piece, at) => (at % 2 === 0 ? piece : h('var', {}, piece)));
  return h(
    'tr',
    {},
    h('td', { class: 'position' }, `${index + 1}`),
    h('td', {}, methods.length === 0 ? badge('ANY') : methods.map((method) => badge(method))),
    h('td', {}, h('code', {}, pieces), h('code', { class: 'place' }, limits.join(' · '))),
    h('th', { scope: 'row' }, name, h('code', { class: 'place' }, controller)),
    h('td', {}, source.package ?? 'the app', h('code', { class: 'place' }, source.place)),
  );
}

export const routesView: View = async ({ env }) => {
  const { routes, warnings } = await read('routes', { env });
  const rows = new Map(routes.map((route, index) => [route, routeRow(route, index)]));
  const list = h('div', { class: 'column routes' });
  const applyFilter = (text: string): void => {
    filter = text;
    const shown = routes
      .filter(({ name, path, controller, source }) => matches(text, name, path, controller, source.package))
      .map((route) => rows.get(route));
    const columns = ['#', 'Methods', 'Path', 'Name', 'From'];
    const none = routes.length > 0 ? 'No route matches the filter.' : 'No routing file has a route.';
    fill(list, shown.length > 0 ? table('Routes', columns, h('tbody', {}, shown)) : empty(none));
  };
  const showMatch = (matched: string | undefined): void => {
    for (const [{ name }, row] of rows) {
      row.ariaCurrent = name === matched ? 'true' : null;
      if (name === matched) row.scrollIntoView({ block: 'nearest' });
    }
  };
  applyFilter(filter);
  return [
    heading(
      `${count(routes.length, 'route')} in ${env}`,
      'In match order: the first match wins. Routes that code adds at boot are not shown.',
      searchBox('Filter routes', filter, applyFilter),
    ),
    warningList(warnings),
    urlTester(env, showMatch),
    list,
  ];
};
