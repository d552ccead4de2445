import type { Place } from '../../support/errors/bundleboot-error.js';
import { parseJsonDocument } from '../../support/files/json-document.js';
import type { Reader } from '../../support/files/reader.js';
import { validate, type KeyPath } from '../../support/files/validate.js';
import type { Project } from './locate.js';
import { parsePackageJson } from './package-json.js';

/** Validates the settings in `package.json` and those given in code. Returns warnings. */
export function checkSettings(reader: Reader, { overrides }: Project): string[] {
  const place = { file: 'package.json' };
  const bytes = reader.read(place.file) ?? Buffer.from('{}');
  const { bundleboot = {} } = parsePackageJson(bytes, place);
  const locate = (path: KeyPath): Place => parseJsonDocument(bytes, place).locate(['bundleboot', ...path]);
  const code = 'INVALID_SETTINGS';
  return [
    ...validate('settings', bundleboot, { code, name: '"bundleboot"', locate }),
    ...validate('settings', overrides, { code, name: 'The options', locate: () => ({}) }),
  ];
}
