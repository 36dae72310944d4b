/** The feasible region of relaxation (2), as the layers see it. */
import type { Sparse } from './normal-equations.ts';
import { addSparse, sparseDot, toSparse } from './vectors.ts';

/** `Σ values · x[indices] ≤ atMost`. */
export interface Inequality extends Sparse {
  readonly atMost: number;
}

export interface Column {
  readonly integer: boolean;
  /** Whether `x ≥ 0` holds without a row, as in form (1). D has no weight for such a bound. */
  readonly nonnegative: boolean;
  /** Limits, to which a solver's residue is charged. `lower` is 0 or minus infinity. */
  readonly lower: number;
  readonly upper: number;
}

/** Towards a missing limit, a slope up to this is rounding; a steeper one has no least value. */
const RESIDUE = 1e-9;
/** How far such a slope is followed, in columns scaled to about 1. */
const FAR = 1e5;

/** The least value of `slope · x` over a column. */
export function leastOver({ lower, upper }: Column, slope: number): number {
  const limit = slope > 0 ? lower : upper;
  if (Number.isFinite(limit)) return slope * limit;
  return Math.abs(slope) <= RESIDUE ? -Math.abs(slope) * FAR : -Infinity;
}

export interface Polyhedron {
  readonly columns: readonly Column[];
  /** `A x ≤ b`, upper bounds included, and then any cuts. */
  readonly rows: readonly Inequality[];
}

/** An inequality, or a gradient in one, written out: n coefficients and then the right-hand side. */
export type Packed = Float64Array;

export function unpack(packed: ArrayLike<number>): Inequality {
  const coefficients = Array.from(packed);
  return { atMost: coefficients.pop() ?? 0, ...toSparse(coefficients) };
}

/** `sum += factor · row`. */
export function addRow(sum: Packed, factor: number, row: Inequality): void {
  addSparse(sum, factor, row);
  sum[sum.length - 1] += factor * row.atMost;
}

export function rowDot(row: Inequality, packed: Packed): number {
  return sparseDot(row, packed) + row.atMost * packed[packed.length - 1];
}

export function slack(row: Inequality, point: ArrayLike<number>): number {
  return row.atMost - sparseDot(row, point);
}

/** The rows, and then `-x ≤ 0` for each nonnegative column. */
export function allRows({ columns, rows }: Polyhedron): Inequality[] {
  const signs = columns.flatMap(({ nonnegative }, j) =>
    nonnegative ? [{ indices: [j], values: [-1], atMost: 0 }] : [],
  );
  return [...rows, ...signs];
}
