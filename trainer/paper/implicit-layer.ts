/** The implicit cutting-plane layer: program (4), strengthening and repair, with their gradient. */
import { type CutGradient, type CutParameters, solveCutProgram } from './cut-program.ts';
import type { Packed, Polyhedron } from './polyhedron.ts';
import { strengthen } from './strengthen.ts';
import { addScaled, dot } from './vectors.ts';

/** The barrier of a solve that is not to be smoothed: with p = 2 it blurs a cut by its root. */
export const EXACT_BARRIER = 1e-11;
/** A cut must pass the point by this distance: ten times the error of the relaxation's centre. */
const LEAST_DEPTH = 1e-5;
/** Coefficients this small beside the multipliers are what cancellation left, not a cut. */
const LEAST_LENGTH = 1e-7;

export interface ImplicitCut {
  /** g and h, scaled to `‖g‖₂ = 1`. */
  readonly cut: Packed;
  backward(inCut: Packed): CutGradient;
}

/** The cut for those parameters, or null where it does not separate the point. */
export function separate(
  polyhedron: Polyhedron,
  point: Float64Array,
  parameters: CutParameters,
  barrier: number,
): ImplicitCut | null {
  const width = point.length;
  const solution = solveCutProgram(polyhedron, point, parameters, barrier);
  const strengthened = strengthen(polyhedron.columns, parameters.split, solution);
  const length = Math.hypot(...strengthened.cut.subarray(0, width));
  const cut = strengthened.cut.map((value) => value / length);
  if (!(length > LEAST_LENGTH && dot(point, cut) - cut[width] > LEAST_DEPTH)) return null;

  function backward(inCut: Packed): CutGradient {
    const unscaled = inCut.map((value) => value / length);
    addScaled(unscaled, -dot(inCut, cut) / length, cut.subarray(0, width));
    const gradient = solution.backward(strengthened.backward(unscaled));
    const row = (i: number): Packed => {
      const inRow = gradient.row(i);
      addScaled(inRow, strengthened.shares[i], unscaled);
      return inRow;
    };
    return { ...gradient, row };
  }

  return { cut, backward };
}
