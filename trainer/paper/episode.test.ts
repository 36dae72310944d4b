import { describe, expect, it } from 'vitest';
import { runBaseline } from './baseline.ts';
import { NORMS } from './cut-program.ts';
import { Episode } from './episode.ts';
import { safeBound } from './relaxation.ts';
import { fractionalAt, splitAt, splitDirections } from './splits.ts';
import {
  finiteDifferences,
  fractionalCases,
  leastCost,
  pack,
  relativeError,
  worstExcess,
} from './testing/problems.ts';

/** Two smoothed rounds of one cut, on the first fractional variable. */
function unroll(instance, diagonals, norm) {
  const episode = new Episode(instance, { cut: 1e-4, relaxation: 1e-3 });
  const directions = splitDirections(instance.columns, []);
  for (const normalization of diagonals) {
    const { point } = episode.relaxation;
    const split = splitAt(directions[fractionalAt(directions, point)[0] ?? 0], point);
    const cut = episode.separate({ split, normalization, norm });
    if (!cut) return null;
    episode.addRound([cut]);
  }
  return episode;
}

describe('an episode', () => {
  it.each(NORMS)('has the gradient of loss (3) through both rounds with p = %s', (norm) => {
    let checked = 0;
    for (const { instance, normalization, random } of fractionalCases(20)) {
      const second = new Float64Array(normalization.length + 2).map(() => random.uniform(0.5, 2));
      const episode = unroll(instance, [normalization, second], norm);
      if (!episode) continue;
      const loss = (both) => {
        const diagonals = [both.slice(0, normalization.length), both.slice(normalization.length)];
        const [z0, z1, z2] = unroll(instance, diagonals, norm).values;
        return -0.9 * (z1 - z0) - 0.81 * (z2 - z1);
      };
      const actual = episode.backward().flatMap((gradient) => [...gradient]);
      const expected = finiteDifferences(loss, [...normalization, ...second]);
      expect(relativeError(actual, expected)).toBeLessThan(1e-2);
      checked++;
    }
    expect(checked).toBeGreaterThan(2);
  });

  it('lifts the bound with valid cuts of any rank, to the value that HiGHS gives them', async () => {
    for (const { instance } of fractionalCases(15)) {
      const { cuts, polyhedron, values } = runBaseline(instance, 3, 2);
      for (const cut of cuts.flat()) {
        expect(worstExcess(instance, Float64Array.from(pack(cut, 5)))).toBeLessThan(1e-9);
      }
      const bound = safeBound(polyhedron, instance.cost);
      expect(bound).toBeGreaterThan(values[0]);
      expect(bound).toBeCloseTo(await leastCost(polyhedron, instance.cost, true), 6);
      expect(bound).toBeLessThanOrEqual(await leastCost(instance, instance.cost, false));
    }
  });
});
