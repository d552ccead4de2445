import { expect } from 'chai';
import fc from 'fast-check';
import { joinJson, splitJson } from '../../../src/support/files/json-sections.js';

describe('JSON in sections', () => {
  it('gives back what went in, keys in order', () => {
    const large = fc.constantFrom('é'.repeat(5000), Array(3000).fill(0));
    const { node } = fc.letrec((tie) => ({
      node: fc.dictionary(
        fc.constantFrom('a', 'b', '__proto__', 'constructor'),
        fc.oneof({ maxDepth: 3 }, large, fc.jsonValue({ maxDepth: 1 }), tie('node')),
      ),
    }));
    fc.assert(
      fc.property(node, (value) => {
        const sections = splitJson(value);
        expect(JSON.stringify(joinJson((index) => sections[index]))).to.equal(JSON.stringify(value));
      }),
      { seed: 3, numRuns: 200 },
    );
    expect({}).not.to.have.property('a');
  });

  it('parses a large value only when it is read, and once', () => {
    const sections = splitJson({ small: 1, inner: { used: Array(3000).fill(1), unused: Array(3000).fill(2) } });
    const asked = [];
    const value = joinJson((index) => (asked.push(index), sections[index]));
    expect(value.inner.used).to.equal(value.inner.used);
    expect(asked).to.eql([0, 1]);
  });
});
