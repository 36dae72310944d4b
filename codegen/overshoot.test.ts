import fc from 'fast-check';
import { expect, it } from 'vitest';
import { overshoots } from './overshoot.ts';
import { randomProgram } from './testing/random-program.ts';
import { runInNode, smallKernel, stepOf } from './testing/small-kernel.ts';

const overshoot = (source) => overshoots(smallKernel(source)).get('step');
const FIVE_TIMES = 'for (let i: Int = 0; i < size.count; i++)';

it.each([
  ['spend(3); spend(4);', 7],
  ['if (state.limit > 0) spend(3); else spend(4);', 4],
  [`${FIVE_TIMES} spend(3);`, 15],
  [`${FIVE_TIMES} { spend(3); if (state.limit > 0) { spend(50); return; } } spend(1);`, 65],
  [`${FIVE_TIMES} { if (!affords()) break; spend(3); } spend(1);`, 4],
  [`${FIVE_TIMES} { if (affords() || state.limit > 0) spend(3); }`, 15],
  [`${FIVE_TIMES} { if (state.limit > 0 && affords()) spend(3); }`, 3],
  ['spend(2); while (affords()) { spend(10); } spend(1);', 11],
  ['spend(20); while (affords()) { spend(10); } spend(1);', 21],
  ['while (affords()) { spend(1); while (affords()) { spend(10); } spend(100); }', 110],
])('finds the most spent past the budget by %s', (statements, expected) => {
  expect(overshoot(stepOf(statements))).toBe(expected);
});

it('follows affords() through a function that returns it', () => {
  const source = `function may(): boolean { spend(2); return affords(); }
    ${stepOf(`${FIVE_TIMES} { if (!may()) return; spend(10); }`)}`;
  expect(overshoot(source)).toBe(12);
});

it('is never exceeded by a random program', () => {
  fc.assert(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 300 }), (seed, budget) => {
      const source = randomProgram(seed);
      const { work } = runInNode(source, { size: { budget } }, Float32Array.of(seed % 1000, 0));
      expect(work).toBeLessThanOrEqual(budget - 1 + overshoot(source));
    }),
    { seed: 1, numRuns: 100 },
  );
});
