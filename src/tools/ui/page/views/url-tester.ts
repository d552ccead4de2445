import type { MatchReport } from '../../protocol.js';
import { read, toProblem, turns } from '../api.js';
import { fill, h, type Child } from '../dom.js';
import { badge, problemBox } from '../parts.js';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS'];

/** Tested again when the environment changes. */
let last = { method: 'GET', url: '' };

function verdict({ status, summary, params, caveats }: MatchReport): Child {
  return [
    status === 200 ? badge('match', 'good') : badge(`${status}`, status === 301 ? 'warn' : 'bad'),
    h('strong', {}, summary),
    params.map(([name, json]) => h('code', {}, `${name} = ${json}`)),
    caveats.map((text) => h('span', { class: 'muted' }, text)),
  ];
}

export function urlTester(env: string, onMatch: (route: string | undefined) => void): HTMLElement {
  const options = METHODS.map((name) => h('option', { selected: name === last.method }, name));
  const method = h('select', { id: 'test-method', 'aria-label': 'Method' }, options);
  const placeholder = '/blog/hello, or https://example.com/blog/hello';
  const url = h('input', { id: 'test-url', value: last.url, placeholder, autocomplete: 'off', spellcheck: 'false' });
  const result = h('div', { class: 'verdict', role: 'status', 'aria-label': 'Result of the test' });
  const takeTurn = turns();
  const test = async (): Promise<void> => {
    const isLatest = takeTurn();
    last = { method: method.value, url: url.value };
    const { route, content } = await read('match', { env, ...last }).then(
      (report) => ({ route: report.route, content: verdict(report) }),
      (error) => ({ route: undefined, content: problemBox('The URL cannot be tested', toProblem(error)) }),
    );
    if (!isLatest()) return;
    fill(result, content);
    onMatch(route);
  };
  const onsubmit = (event: Event): void => {
    event.preventDefault();
    void test();
  };
  if (last.url !== '') void test();
  const label = h('label', { for: url.id }, 'Test a URL');
  return h(
    'form',
    { class: 'card tester', onsubmit },
    label,
    method,
    url,
    h('button', { class: 'primary' }, 'Test'),
    result,
  );
}
