import { BundlebootError, type Place } from '../../support/errors/bundleboot-error.js';
import { messageOf } from '../../support/errors/thrown.js';
import { decodeText, positionAt } from '../../support/files/decode.js';
import { isMap } from '../../support/files/json-value.js';
import { readProjectFile } from '../../support/files/read-file.js';

/** Any of its fields may hold anything. */
export type PackageJson = Record<string, unknown>;

export function parsePackageJson(bytes: Uint8Array, place: Place): PackageJson {
  const text = decodeText(bytes, place);
  const fix = 'Mend the file, or install the package again.';
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    // The parser's own message quotes the file, which may hold the ledger's password.
    const offset = /position (\d+)/.exec(messageOf(error))?.[1];
    const position = offset === undefined ? {} : positionAt(text, Number(offset));
    throw new BundlebootError('INVALID_PACKAGE', 'This is not valid JSON.', { ...place, ...position, fix });
  }
  if (isMap(value)) return value;
  throw new BundlebootError('INVALID_PACKAGE', 'It must hold a JSON object.', { ...place, fix });
}

export function readAppPackageJson(projectDir: string): PackageJson {
  const file = 'package.json';
  return parsePackageJson(readProjectFile(projectDir, file), { file });
}
