import type { Route } from '../../autoloader/routing/route.js';
import { unnamed } from '../../autoloader/routing/urls/requirement.js';
import { compilePattern, isAmbiguous, parseTemplate, placeholdersOf } from '../../autoloader/routing/urls/template.js';
import type { Findings } from './findings.js';

const SAMPLES = [...String.fromCharCode(...Array.from({ length: 95 }, (_, n) => n + 32)), ...'éÉ中٣\u0301\u00a0€—'];

/** The detector takes a Unicode property for any character, so some that have it stand in. */
function withoutProperties(source: string): string {
  const samplesOf = (property: string): string =>
    SAMPLES.filter((sign) => new RegExp(property, 'u').test(sign))
      .map((sign) => `\\u{${sign.codePointAt(0)!.toString(16)}}`)
      .join('') || '\\u{e000}';
  let isInClass = false;
  return source.replace(/\\[pP]\{[^}]*\}|\\.|[[\]]/gs, (atom) => {
    if (atom.length === 1) isInClass = atom === '[';
    return atom.length <= 2 ? atom : isInClass ? samplesOf(atom) : `[${samplesOf(atom)}]`;
  });
}

const verdicts = new Map<string, boolean>();

/** One that is too large to judge passes, unless it repeats a group: there the cost would be exponential. */
async function canBacktrack(source: string): Promise<boolean> {
  // A single repeated character cannot, and most requirements are that or have no repetition.
  if (!/[*+]|,\}/.test(source) || /^(?:\[[^\]]*\]|\\?.)[*+]$/.test(source)) return false;
  if (!verdicts.has(source)) {
    const { isSafePattern } = await import('redos-detector');
    const options = { unicode: true, dotAll: true, maxScore: 30, maxSteps: 3000 };
    try {
      const { error } = isSafePattern(`^(?:${withoutProperties(source)})$`, options);
      verdicts.set(source, error === 'hitMaxScore' || (error !== null && /\)(?:[*+]|\{\d+,\})/.test(source)));
    } catch {
      // It does not know all of JavaScript's syntax.
      verdicts.set(source, false);
    }
  }
  return verdicts.get(source)!;
}

/** Warns of routes that one long URL can keep busy for seconds or more. */
export async function checkSlowRoutes(routes: Route[], findings: Findings): Promise<void> {
  for (const route of routes) {
    const warn = (problem: string, fix: string): void => {
      const text = `Route "${route.name}": ${problem}, so one long URL can freeze the server.`;
      findings.add('warning', 'SLOW_ROUTE', text, { ...route.source, fix });
    };
    for (const template of [parseTemplate(route, 'path'), parseTemplate(route, 'host')]) {
      for (const { name, explicit, requirement } of placeholdersOf(template)) {
        if (!explicit || !(await canBacktrack(unnamed(requirement.source)))) continue;
        const fix = 'Let each character match in one way only, as in [a-z]+(?:-[a-z]+)* and not ([a-z]+-?)+.';
        warn(`The requirement for "${name}" can backtrack without bound`, fix);
      }
      const { regex } = compilePattern(template);
      const spanning = placeholdersOf(template).filter(({ requirement }) => requirement.spansSlashes);
      if (!(regex instanceof RegExp) || !(isAmbiguous(template) || spanning.length > 1)) continue;
      if (!(await canBacktrack(regex.source.slice(1, -1)))) continue;
      const fix =
        'Give each placeholder a requirement that leaves out the character after it, or a limit such as {1,50}.';
      warn('Its placeholders can share out the same text in many ways', fix);
    }
  }
}
