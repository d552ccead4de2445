import type { Problem } from '../protocol.js';
import { h, type Child } from './dom.js';

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? '' : 's'}`;
}

export function heading(title: string, note: Child, ...controls: Child[]): HTMLElement {
  return h('div', { class: 'heading' }, h('div', {}, h('h1', {}, title), h('p', { class: 'muted' }, note)), controls);
}

export function empty(...content: Child[]): HTMLElement {
  return h('p', { class: 'empty' }, content);
}

export function badge(text: string, tone: 'plain' | 'good' | 'warn' | 'bad' = 'plain'): HTMLElement {
  return h('span', { class: `badge ${tone}` }, text);
}

/** Bundleboot's messages end in a line that says what to do. */
function message(text: string): Child {
  const [problem, ...fixes] = text.split('\nFix: ');
  return [
    h('p', { class: 'message' }, problem),
    fixes.map((fix) => h('p', { class: 'message' }, h('strong', {}, 'Fix: '), fix)),
  ];
}

export function problemBox(title: string, { code, message: text }: Problem): HTMLElement {
  return h('div', { class: 'problem', role: 'alert' }, h('h2', {}, title, code && badge(code, 'bad')), message(text));
}

export function warningList(warnings: string[]): Child {
  if (warnings.length === 0) return undefined;
  const summary = h('summary', {}, h('strong', {}, count(warnings.length, 'warning')), h('span', {}, warnings[0]));
  const items = warnings.map((each) => h('li', {}, message(each)));
  return h('details', { class: 'warnings' }, summary, h('ul', {}, items));
}

export function table(label: string, columns: string[], ...bodies: Child[]): HTMLElement {
  const headings = columns.map((name) => h('th', { scope: 'col' }, name));
  const content = h('table', { 'aria-label': label }, h('thead', {}, h('tr', {}, headings)), bodies);
  return h('div', { class: 'card scroll', tabindex: 0, role: 'region', 'aria-label': label }, content);
}

/** The key `/` focuses it. */
export function searchBox(label: string, value: string, onChange: (text: string) => void): HTMLElement {
  const input = h('input', {
    id: 'search',
    type: 'search',
    value,
    placeholder: label,
    'aria-label': label,
    'aria-keyshortcuts': '/',
    autocomplete: 'off',
    spellcheck: 'false',
    oninput: () => onChange(input.value),
  });
  return input;
}

/** Whether each word of a filter occurs in one of the texts. */
export function matches(filter: string, ...texts: (string | undefined)[]): boolean {
  const all = texts.join('\n').toLowerCase();
  const words = filter.toLowerCase().split(/\s+/);
  return words.every((word) => all.includes(word));
}
