import { dirname, resolve } from 'node:path';
import { BUILD_FORMAT, type BuildData } from '../../autoloader/build.js';
import { BundlebootError } from '../../support/errors/bundleboot-error.js';
import { splitJson } from '../../support/files/json-sections.js';
import { compareText } from '../../support/files/json-value.js';
import { toProjectPath } from '../../support/files/project-path.js';

export const DECLARATION = `// Written by "bundleboot build".
import type { Build } from 'bundleboot';

declare const build: Build;
export default build;
`;

/** The start of every build, by which one is known before it is overwritten. */
export const BANNER = '// Written by "bundleboot build".';

function specifierFor(projectDir: string, out: string, file: string): string {
  const relative = toProjectPath(dirname(out), resolve(projectDir, file));
  if (/^\w:/.test(relative)) {
    const fix = 'Install it on the same drive as the app.';
    throw new BundlebootError('INVALID_BUILD', 'It is on another drive, so only an absolute path leads to it.', {
      file,
      fix,
    });
  }
  // A specifier is a URL. Bundlers do not decode it, so only what would change its meaning is encoded.
  return `${relative.startsWith('../') ? '' : './'}${relative.replace(/[%#?\\]/g, encodeURIComponent)}`;
}

const sorted = <T>(map: Record<string, T>): Record<string, T> =>
  Object.fromEntries(Object.entries(map).sort(([a], [b]) => compareText(a, b)));

/** The text of a build that will lie at the absolute path `out`. All that users wrote goes in as string literals. */
export function formatModule(projectDir: string, out: string, data: BuildData): string {
  const { bundles, packages, environment } = data.snapshot.plan;
  const eager = [
    ...new Set([...bundles.map(({ module }) => module), ...Object.values(data.resolved).sort(compareText)]),
  ];
  const lazy = new Set(
    packages.flatMap(({ actionManager, migrations = [] }) =>
      [actionManager?.module ?? [], actionManager?.fallback ?? [], migrations.map(({ module }) => module)].flat(),
    ),
  );
  for (const file of eager) lazy.delete(file);
  const literal = (text: string): string => JSON.stringify(text);
  const from = (file: string): string => literal(specifierFor(projectDir, out, file));
  const sections = splitJson({ ...data, derived: sorted(data.derived), resolved: sorted(data.resolved) });
  return [
    `${BANNER} Do not edit it; build again.`,
    ...eager.map((file, index) => `import * as m${index} from ${from(file)};`),
    '',
    'export default {',
    `  formatVersion: ${BUILD_FORMAT},`,
    `  environment: ${literal(environment)},`,
    '  modules: new Map([',
    ...eager.map((file, index) => `    [${literal(file)}, m${index}],`),
    ...[...lazy].map((file) => `    [${literal(file)}, () => import(${from(file)})],`),
    '  ]),',
    // JSON parses faster than an object literal, and gives "__proto__" no special meaning.
    '  sections: [',
    ...sections.map((text) => `    ${literal(text)},`),
    '  ],',
    '};',
    '',
  ].join('\n');
}
