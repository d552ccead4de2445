import { BundlebootError, type Place } from '../errors/bundleboot-error.js';
import { didYouMean } from '../errors/suggest.js';

export type Namespace = Record<string, unknown>;

const INTEROP_KEYS = new Set(['__esModule', 'module.exports']);

function asExports(value: unknown): Namespace {
  return (typeof value === 'object' && value !== null) || typeof value === 'function' ? (value as Namespace) : {};
}

/**
 * One export of an imported module. Node.js shows CommonJS as a default export, and finds only some of its names;
 * TypeScript's output has its own default inside that one.
 */
export function pickExport(namespace: Namespace, exportName: string, place: Place, moduleName: string): unknown {
  if (exportName !== 'default' && namespace[exportName] !== undefined) return namespace[exportName];
  const commonJs = asExports(namespace.default);
  const main = commonJs.__esModule === true ? commonJs.default : namespace.default;
  if (exportName === 'default') {
    if (main !== undefined && main !== null) return main;
  } else {
    if (Object.hasOwn(commonJs, exportName) && commonJs[exportName] !== undefined) return commonJs[exportName];
    if (typeof main === 'function' && main.name === exportName) return main;
  }
  const names = new Set([...Object.keys(namespace), ...Object.keys(commonJs)]);
  if (main === undefined) names.delete('default');
  const known = [...names].filter((name) => !INTEROP_KEYS.has(name)).sort();
  const found = known.length > 0 ? `Its exports are: ${known.join(', ')}.` : 'It exports nothing.';
  throw new BundlebootError(
    'EXPORT_NOT_FOUND',
    `${moduleName} has no export "${exportName}". ${found}${didYouMean(exportName, known)}`,
    { ...place, fix: 'Export it there, or name an export that exists, as in "./file.js#Export".' },
  );
}
