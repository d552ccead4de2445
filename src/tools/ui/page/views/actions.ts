import type { ActionsReport } from '../../protocol.js';
import { read } from '../api.js';
import { h, type Child } from '../dom.js';
import { badge, count, empty, heading, table } from '../parts.js';
import type { View } from './view.js';

type Entry = ActionsReport['states'][number];

const STATES: Record<Entry['state'], [tone: 'plain' | 'good' | 'warn', meaning: string]> = {
  new: ['plain', 'The next boot records it.'],
  installed: ['good', 'Nothing to do.'],
  inactive: ['plain', 'Absent, excluded or switched off.'],
  waiting: ['warn', 'It is gone, and only a command runs its uninstall actions:'],
  uninstalled: ['plain', 'Nothing to do.'],
};

const isDue = ({ state, pending }: Entry): boolean => state === 'waiting' || pending.length > 0;

function nextStep({ package: name, state, pending }: Entry, env: string): Child {
  if (pending.length > 0) return pending.map((method) => badge(method, 'warn'));
  const command = `bundleboot actions uninstall ${name} --env ${env}`;
  return [h('span', { class: 'muted' }, STATES[state][1]), state === 'waiting' && h('p', {}, h('code', {}, command))];
}

export const actionsView: View = async ({ env }) => {
  const { states } = await read('actions', { env });
  const due = states.filter(isDue);
  const rows = [...due, ...states.filter((each) => !isDue(each))].map((each) =>
    h(
      'tr',
      {},
      h('th', { scope: 'row' }, each.package),
      h('td', {}, each.version ?? '–'),
      h('td', {}, badge(each.state, STATES[each.state][0])),
      h('td', {}, nextStep(each, env)),
    ),
  );
  return [
    heading(
      due.length === 0
        ? `No actions pending in ${env}`
        : `${count(due.length, 'package')} with actions pending in ${env}`,
      'What the ledger has recorded. The next boot calls each pending method that the action manager has.',
    ),
    rows.length === 0
      ? empty('The ledger is empty.')
      : table('Actions', ['Package', 'Recorded version', 'State', 'Pending'], h('tbody', {}, rows)),
  ];
};
