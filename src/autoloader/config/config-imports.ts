import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { didYouMean } from '../../support/errors/suggest.js';
import { isMap } from '../../support/files/json-value.js';
import { unsupportedFormat, type ImportRequest } from './imports.js';
import { placeIn, unknownTag, type YamlFile } from './yaml-files.js';
import { toJson, type YamlNode } from '../../support/yaml/yaml-node.js';

export interface ConfigImport extends ImportRequest {
  ignoreErrors: boolean | 'not_found';
}

const KEYS = ['resource', 'type', 'ignore_errors'];
const TYPES = ['yaml', 'yml', 'glob', 'directory'];

function invalid(problem: string, place: Place): BundlebootError {
  const fix = 'Write each import as "- { resource: other.yml }", with "ignore_errors: not_found" if it is optional.';
  return new BundlebootError('INVALID_CONFIG', problem, { ...place, fix });
}

/** Checks the value of an `imports` key. */
export function readImports(node: YamlNode | undefined, file: YamlFile): ConfigImport[] {
  if (node === undefined || node.value === null) return [];
  if (!Array.isArray(node.value)) throw invalid('"imports" must be a list.', placeIn(file, node));
  return node.value.map((item) => {
    const place = placeIn(file, item);
    const written = toJson(item, (tagged) => {
      throw unknownTag(file, tagged);
    });
    const keys: Record<string, unknown> = isMap(written) ? written : { resource: written };
    const unknown = Object.keys(keys).find((key) => !KEYS.includes(key));
    if (unknown !== undefined) throw invalid(`An import has no key "${unknown}".${didYouMean(unknown, KEYS)}`, place);
    const { resource, type } = keys;
    const ignoreErrors = keys.ignore_errors ?? false;
    if (typeof resource !== 'string' || resource === '') throw invalid('The import names no resource.', place);
    if (typeof ignoreErrors !== 'boolean' && ignoreErrors !== 'not_found') {
      throw invalid('"ignore_errors" must be true, false or not_found.', place);
    }
    if (type === 'xml' || type === 'php') throw unsupportedFormat(type, resource, place);
    const known = TYPES.find((each) => each === type);
    if (known === undefined && (type ?? null) !== null) {
      throw invalid(`The "type" of an import must be one of ${TYPES.join(', ')}.`, place);
    }
    return { resource, type: known, dir: file.dir, place, ignoreErrors };
  });
}
