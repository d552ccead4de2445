import type { ConfigReport } from '../../protocol.js';
import { read } from '../api.js';
import { fill, h, type Child } from '../dom.js';
import { count, empty, heading, matches, searchBox, table, warningList } from '../parts.js';
import type { View } from './view.js';

type Values = ConfigReport['values'];

/** More rows than this make the page sluggish, and nobody reads them: the filter finds the rest. */
const MAX_ROWS = 2000;

let filter = '';

function valueCell(json: string): HTMLElement {
  const parts = json
    .split(/(%env\([^()]*\)%)/)
    .map((part, index) => (index % 2 === 0 ? part : h('mark', { title: 'Read at boot, and never shown here' }, part)));
  return h('td', {}, h('code', {}, parts));
}

function configTable(values: Values): Child {
  const sections = new Map<string, HTMLElement>();
  for (const { key, value, source } of values.slice(0, MAX_ROWS)) {
    const name = key.split('.')[0]!;
    const title = (): HTMLElement => h('tr', { class: 'group' }, h('th', { scope: 'rowgroup', colspan: 4 }, name));
    const section = sections.get(name) ?? h('tbody', {}, title());
    const keyCell = h('th', { scope: 'row', title: key }, h('code', {}, key.slice(name.length + 1) || key));
    const place = h('td', {}, h('code', { class: 'place' }, source.place));
    section.append(h('tr', {}, keyCell, valueCell(value), h('td', {}, source.package ?? 'the app'), place));
    sections.set(name, section);
  }
  return [
    table('Config', ['Key', 'Value', 'Set by', 'File'], [...sections.values()]),
    values.length > MAX_ROWS &&
      h('p', { class: 'muted' }, `${values.length - MAX_ROWS} more are not shown. Use the filter.`),
  ];
}

export const configView: View = async ({ env }) => {
  const { values, warnings } = await read('config', { env });
  const list = h('div', { class: 'column config' });
  const applyFilter = (text: string): void => {
    filter = text;
    const shown = values.filter(({ key, value, source }) => matches(text, key, value, source.package, source.place));
    const none = values.length > 0 ? 'No value matches the filter.' : 'Neither the app nor a bundle has config.';
    fill(list, shown.length > 0 ? configTable(shown) : empty(none));
  };
  applyFilter(filter);
  return [
    heading(
      `${count(values.length, 'config value')} in ${env}`,
      'Merged from the bundles’ files, then the app’s. Environment values are never shown.',
      searchBox('Filter config', filter, applyFilter),
    ),
    warningList(warnings),
    list,
  ];
};
