/** The backward pass of the board's cut layer and of the relaxation behind it. */
import { WHOLE } from '../../firmware/constants.ts';
import { anchorValue, usesUpperSide } from '../../firmware/cut-layer.ts';
import { entry } from '../../firmware/instance.ts';
import { ram, size, state, table } from '../../firmware/memory.ts';

/** The derivative of a cut `g·x ≤ h` in the scale of its multipliers. */
export interface CutDerivative {
  readonly variable: number;
  readonly coefficients: Float64Array;
  readonly side: number;
}

/** A split's rows combined at scale 1: all of them, or those whose slack the cut keeps. */
function combine(split: number, keptOnly: boolean): { sum: Float64Array; side: number } {
  const sum = new Float64Array(size.columns);
  let side = 0;
  for (let k = table.splitStart[split]; k < table.splitStart[split + 1]; k++) {
    const row = table.splitRow[k];
    const multiplier = table.splitMultiplier[k];
    const isUpper = usesUpperSide(row, multiplier);
    if (keptOnly && isUpper === multiplier > 0) continue;
    side += multiplier * (isUpper ? ram.upper : ram.lower)[size.columns + row];
    for (let at = table.rowStart[row]; at < table.rowStart[row + 1]; at++) {
      sum[table.entryColumn[at]] += multiplier * entry(at);
    }
  }
  return { sum, side };
}

/** Differentiates the formula in `firmware/cut-layer.ts`, for the cut that has just been added. */
export function differentiateCut(split: number, scale: number): CutDerivative {
  const { sum, side: unshifted } = combine(split, false);
  const kept = combine(split, true);
  const shifted = sum.reduce((side, a, column) => side - a * anchorValue(column), unshifted);
  let side = -shifted * Math.floor(scale * shifted) - kept.side;
  const coefficients = sum.map((unsigned, column) => {
    const a = ram.anchor[column] * unsigned;
    let rate = Math.min(a, 0);
    if (table.columnFlags[column] & WHOLE) {
      const whole = Math.floor(scale * a);
      rate = -shifted * whole + (scale * a - whole > state.fraction ? a - shifted : 0);
    }
    side += ram.anchor[column] * rate * anchorValue(column);
    return (ram.anchor[column] * rate - kept.sum[column]) / state.divisor;
  });
  const variable = size.columns + size.rows + state.cuts - 1;
  return { variable, coefficients, side: side / state.divisor };
}

/**
 * The derivative of the solved relaxation's value in a cut's scale: the cut's dual, times the rate
 * at which the cut moves past the optimum. A cut with a dual is tight, so its divisor drops out.
 */
export function boundDerivative({ variable, coefficients, side }: CutDerivative): number {
  const slot = ram.place[variable];
  if (slot < 0) return 0;
  const rate = coefficients.reduce((sum, g, column) => sum + g * ram.value[column], -side);
  return -ram.reducedCost[slot] * rate;
}
