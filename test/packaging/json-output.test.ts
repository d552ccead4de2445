import { expect } from 'chai';
import { openApp } from '../formats/support.js';

const PLACE = 'source.package source.file source.line source.column';
const under = (prefix, names) => names.replace(/\S+/g, `${prefix}.$&`);

/** Scripts rely on these fields. More may be added. */
const FIELDS = {
  list: `environment skipped warnings ${under('bundles', 'name configKey package version dir overrides requires environments declaredBy reason')}`,
  'why BlogBundle': `name package loaded reason position order ${under('declaredBy', `package environments reason via ${PLACE}`)}`,
  config: `key value ${PLACE}`,
  routes: `unexpanded ${under('routes', `name path methods host schemes defaults requirements options condition aliases ${PLACE}`)}`,
  graph: 'nodes.name nodes.state nodes.position edges',
  status: `environment files waiting pending.package pending.method ${under('copies', 'package file original state')}`,
  diff: 'package file original state patch',
  actions: 'package version state pending',
  'sync --dry-run': 'environment files merges diverged actions pending.package pending.method',
};

/** The paths of a value's fields. A list counts as its items. */
function fieldsOf(value) {
  if (typeof value !== 'object' || value === null) return [];
  if (Array.isArray(value)) return value.flatMap(fieldsOf);
  return Object.entries(value).flatMap(([key, each]) => [key, ...fieldsOf(each).map((path) => `${key}.${path}`)]);
}

describe('the JSON that commands print', () => {
  it('keeps its fields', async () => {
    const app = openApp();
    const check = async ([command, fields]) => {
      const { stdout } = await app.cli([...command.split(' '), '--json']);
      expect(fieldsOf(JSON.parse(stdout)), command).to.include.members(fields.split(' '));
    };
    await Promise.all(Object.entries(FIELDS).map(check));
  });
});
