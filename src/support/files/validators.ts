import { readFileSync } from 'node:fs';
import { Ajv, type ValidateFunction } from 'ajv';

// The build replaces this module with ajv's compiled code for every file in schema/.

const ajv = new Ajv({ allErrors: true, verbose: true, allowUnionTypes: true });

function compile(name: string): ValidateFunction {
  const text = readFileSync(new URL(`../../../schema/${name}.schema.json`, import.meta.url), 'utf8');
  return ajv.compile(JSON.parse(text) as object);
}

export const validators = {
  autoload: compile('autoload'),
  catalog: compile('catalog'),
  lock: compile('lock'),
  settings: compile('settings'),
};
