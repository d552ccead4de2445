import compare from 'semver/functions/compare.js';
import valid from 'semver/functions/valid.js';

const NUMBERS = /^v?\d+(\.\d+)*$/;

function compareNumbers(a: string, b: string): number {
  const [left, right] = [a, b].map((version) => version.match(/\d+/g)!.map(Number)) as [number[], number[]];
  const differences = [...left, ...right].map((_, index) => (left[index] ?? 0) - (right[index] ?? 0));
  return differences.find(Boolean) ?? 0;
}

/** Positive if `version` is the newer, negative if `recorded` is, and 0 if nothing says which. */
export function compareVersions(version: string, recorded: string): number {
  if (NUMBERS.test(version) && NUMBERS.test(recorded)) return compareNumbers(version, recorded);
  if (!valid(version)) return 0;
  return valid(recorded) ? compare(version, recorded) : 1;
}
