import { expect } from 'chai';
import fc from 'fast-check';
import { checkCrashes, SCENARIOS } from '../helpers/crashes.js';

const SEED = 20_240_611;

/** Two points inside actions and fifteen others. */
function choose(points) {
  const pick = (list, count) =>
    fc.sample(fc.shuffledSubarray(list, { minLength: count, maxLength: count }), { seed: SEED, numRuns: 1 })[0];
  const isInAction = ({ label }) => label.startsWith('in ');
  return [
    ...pick(points.filter(isInAction), 2),
    ...pick(
      points.filter((each) => !isInAction(each)),
      15,
    ),
  ];
}

describe('after SIGKILL the next boot ends as a clean one does', function () {
  this.timeout(300_000);

  for (const scenario of Object.keys(SCENARIOS)) {
    it(`at 17 points of ${scenario}`, async () => expect(await checkCrashes(scenario, choose)).to.equal(17));
  }
});
