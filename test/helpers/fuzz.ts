import fc from 'fast-check';
import { BundlebootError } from '../../src/support/errors/bundleboot-error.js';

const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0);

/** Text made of these pieces and stray characters. Now and then a piece repeats, to find what is slow or too deep. */
export function textOf(pieces) {
  const piece = fc.constantFrom(...pieces);
  const repeated = fc.tuple(piece, piece, fc.constantFrom(70, 3000)).map(([a, b, times]) => (a + b).repeat(times));
  const any = fc.oneof(
    { weight: 60, arbitrary: piece },
    { weight: 3, arbitrary: fc.string({ unit: 'binary', maxLength: 2 }) },
    { weight: 1, arbitrary: repeated },
  );
  return fc.array(any, { maxLength: 14, size: 'max' }).map((parts) => parts.join(''));
}

/** Fails on an error without a code. With `FUZZ_SECONDS` it runs for that long, and prints its slowest case. */
export async function fuzz(input, work, numRuns = 300) {
  let [runs, accepted, slowest] = [0, 0, 0];
  const property = fc.asyncProperty(input, async (value) => {
    const start = performance.now();
    try {
      await work(value);
      accepted++;
    } catch (error) {
      if (!(error instanceof BundlebootError)) throw error;
    }
    runs++;
    slowest = Math.max(slowest, performance.now() - start);
  });
  const length = SECONDS > 0 ? { numRuns: 2 ** 30, interruptAfterTimeLimit: SECONDS * 1000 } : { numRuns };
  await fc.assert(property, { seed: 13, ...length });
  if (accepted === 0) throw new Error('Every case was refused, so little was tried.');
  if (SECONDS > 0) console.log(`${runs} cases, ${accepted} accepted, the slowest ${Math.round(slowest)} ms`);
}
