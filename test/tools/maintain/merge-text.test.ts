import { expect } from 'chai';
import { mergeText } from '../../../src/tools/maintain/merge-text.js';

const BASE = 'note:\n  word: Hi\n  limit: 1\n';
const merge = (mine, theirs, base = BASE, file = 'a.yml') => {
  const { lines, line } = mergeText(base, mine, theirs, file) as { lines?: string[]; line?: number };
  return lines ? `${lines.join('\n')}\n` : line;
};

describe('merging changes to neighbouring lines', () => {
  it('takes both if they are to different values', () => {
    const mine = BASE.replace('Hi', 'Yo');
    expect(merge(mine, BASE.replace('1', '2'))).to.equal('note:\n  word: Yo\n  limit: 2\n');
    expect(merge(mine, 'note:\n  word: Hi\n')).to.equal('note:\n  word: Yo\n');
    expect(merge(BASE.replace('1', '5'), `${BASE}  more: 1\n`)).to.equal('note:\n  word: Hi\n  limit: 5\n  more: 1\n');
    const json = (a, b) => `{\n"a": ${a},\n"b": ${b}\n}\n`;
    expect(merge(json(2, 1), json(1, 2), json(1, 1), 'a.json')).to.equal(json(2, 2));
  });

  it('names the line if they belong together', () => {
    const mine = BASE.replace('Hi', 'Yo');
    expect(merge(mine, BASE.replace('Hi', 'Ho')), 'one line').to.equal(2);
    expect(merge(mine, BASE.replace('note', 'memo')), 'a renamed parent').to.equal(1);
    expect(merge(mine, BASE.replace('note:', 'note: !replace')), 'a new tag').to.equal(1);
    expect(merge(`${BASE}  a: 1\n`, `${BASE}  b: 1\n`), 'insertions at one place').to.equal(4);
    const list = (a, b) => `args:\n  - ${a}\n  - ${b}\n`;
    expect(merge(list('x', 'b'), list('a', 'y'), list('a', 'b')), 'one list').to.equal(2);
  });
});
