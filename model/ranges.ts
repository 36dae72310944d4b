/** Interval arithmetic on a model's declared ranges and bounds. */
import type { Affine } from './affine.ts';
import type { Entry, Variable } from './model.ts';

/** An open side is infinite. */
export type Range = readonly [min: number, max: number];

/** The range of each element of some parameters or variables. */
export function boxOf(blocks: readonly Variable[]): Range[] {
  return blocks.flatMap(({ lower, upper }) =>
    lower.map((min, k): Range => [min ?? -Infinity, upper[k] ?? Infinity]),
  );
}

function product(a: Range, b: Range): Range {
  // Zero times an open side is zero, not NaN.
  const corners = a.flatMap((x) => b.map((y) => (x === 0 || y === 0 ? 0 : x * y)));
  return [Math.min(...corners), Math.max(...corners)];
}

export function affineRange({ constant, terms }: Affine, box: readonly Range[]): Range {
  let [min, max] = [constant, constant];
  for (const [index, coefficient] of terms) {
    const [low, high] = box[index];
    min += coefficient * (coefficient > 0 ? low : high);
    max += coefficient * (coefficient > 0 ? high : low);
  }
  return [min, max];
}

/** Holds `offset(θ) + Σ coefficient(θ) · x[column]` for every θ and x in their boxes. */
export function sumRange(
  entries: readonly Entry[],
  offset: Affine,
  parameters: readonly Range[],
  variables: readonly Range[],
): Range {
  let [min, max] = affineRange(offset, parameters);
  for (const [column, coefficient] of entries) {
    const [low, high] = product(affineRange(coefficient, parameters), variables[column]);
    min += low;
    max += high;
  }
  return [min, max];
}
