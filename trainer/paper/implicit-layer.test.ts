import { describe, expect, it } from 'vitest';
import { NORMS, solveCutProgram } from './cut-program.ts';
import { EXACT_BARRIER, separate } from './implicit-layer.ts';
import { allRows, unpack } from './polyhedron.ts';
import { repairCut } from './repair.ts';
import { strengthen } from './strengthen.ts';
import {
  finiteDifferences,
  fractionalCases,
  pack,
  relativeError,
  worstExcess,
} from './testing/problems.ts';
import { dot } from './vectors.ts';

describe.each(NORMS)('the implicit layer with p = %s', (norm) => {
  it('cuts off the point and no mixed-integer point, by enumeration', () => {
    for (const { instance, point, split, normalization } of fractionalCases(30)) {
      const { cut } = separate(instance, point, { split, normalization, norm }, EXACT_BARRIER);
      expect(dot(point, cut)).toBeGreaterThan(cut[5]);
      expect(worstExcess(instance, cut)).toBeLessThan(1e-10);
    }
  });

  it('has the gradients of finite differences in D, in the point and in a row', () => {
    let checked = 0;
    for (const { instance, point, split, normalization, random } of fractionalCases(8)) {
      const run = (rows, x, diagonal) =>
        separate({ ...instance, rows }, x, { split, normalization: diagonal, norm }, 1e-4);
      const layer = run(instance.rows, point, normalization);
      if (!layer) continue;
      const weights = layer.cut.map(() => random.normal());
      const loss = (...inputs) => dot(weights, run(...inputs).cut);
      const gradient = layer.backward(weights);
      const actual = [...gradient.normalization, ...gradient.point, ...gradient.row(1)];
      const expected = [
        finiteDifferences((diagonal) => loss(instance.rows, point, diagonal), normalization),
        finiteDifferences((x) => loss(instance.rows, x, normalization), point, 1e-7),
        finiteDifferences(
          (row) => loss(instance.rows.with(1, unpack(row)), point, normalization),
          pack(instance.rows[1], 5),
          1e-7,
        ),
      ];
      // D's gradient is far the smallest, so it is also compared by itself.
      expect(relativeError(actual, expected[0])).toBeLessThan(1e-2);
      expect(relativeError(actual, expected.flat())).toBeLessThan(1e-3);
      checked++;
    }
    expect(checked).toBeGreaterThan(3);
  });
});

describe('strengthening and repair', () => {
  it('give a valid cut from multipliers that solve nothing', () => {
    for (const { instance, split, random } of fractionalCases(40)) {
      const rows = allRows(instance);
      const draw = () =>
        new Float64Array(rows.length + 1).map((_, i) =>
          i === rows.length || random.chance(0.3) ? random.uniform(-0.1, 1) : 0,
        );
      const sides = { down: draw(), up: draw() };
      const repaired = repairCut(instance.columns, rows, split, sides);
      const { cut } = strengthen(instance.columns, split, { rows, ...sides });
      expect(worstExcess(instance, repaired)).toBeLessThan(1e-10);
      expect(worstExcess(instance, cut)).toBeLessThan(1e-10);
    }
  });

  it('charge a column that may be negative', () => {
    // Down, x ≤ 0 gives x ≤ 0. Up, nothing is used. The smaller coefficients alone give -y ≤ 0.
    const columns = [
      { integer: true, nonnegative: true, lower: 0, upper: 1 },
      { integer: false, nonnegative: false, lower: -3, upper: 3 },
    ];
    const sides = { down: Float64Array.of(1, 0), up: Float64Array.of(0, 0) };
    const cut = repairCut(columns, [unpack([0, -1, 0])], unpack([1, 0, 0]), sides);
    expect(dot([1, -3], cut)).toBeLessThanOrEqual(cut[2]);
  });

  it('never make a cut shallower, and often make it deeper', () => {
    const gains = fractionalCases(30).map(({ instance, point, split, normalization }) => {
      const solution = solveCutProgram(instance, point, { split, normalization, norm: '1' }, 1e-9);
      const plain = repairCut(instance.columns, solution.rows, split, solution);
      const { cut } = strengthen(instance.columns, split, solution);
      // At the far corner of the box from the point, where the bounds' slacks are not zero.
      const probe = point.map((x, j) => (j < 3 ? 2 - x : x));
      return dot(probe, cut) - cut[5] - (dot(probe, plain) - plain[5]);
    });
    expect(Math.min(...gains)).toBeGreaterThan(-1e-5);
    expect(gains.filter((gain) => gain > 1e-3).length).toBeGreaterThan(3);
  });
});
