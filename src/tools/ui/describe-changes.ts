import type { AddReport } from '../packages/add-package.js';
import type { RemoveReport } from '../packages/remove-package.js';

export type ChangeReport = AddReport | RemoveReport;

const DONE = { create: 'Created', update: 'Updated', delete: 'Deleted' };

/** What `add` or `remove` did, a sentence for each thing. */
export function describeChanges(report: ChangeReport): string[] {
  const { bundles, actions, pending, files, environment, packageManager, version = '' } = report;
  const recommended = 'recommended' in report ? report.recommended : undefined;
  return [
    `${packageManager} ${recommended ? 'installed' : 'removed'} ${report.package} ${version}`.trim(),
    ...bundles.map(({ name }) => `${name} ${recommended ? 'now loads' : 'no longer loads'} in ${environment}`),
    ...('secrets' in report ? report.secrets : []).map((name) => `Wrote a random ${name} to .env.local`),
    ...actions.map((each) => `${each.outcome === 'done' ? 'Ran' : 'Put off'} ${each.method} of ${each.package}`),
    ...pending.map((each) => `The next boot runs ${each.method} of ${each.package}`),
    ...(recommended ?? []).map((each) => `Recommended with it: ${each.package}`),
    ...files.map(({ file, change }) => `${DONE[change]} ${file}`),
  ];
}
