/**
 * Bounds that hold whatever the simplex did (after Neumaier and Shcherbina). Any multipliers y give
 * c·x ≥ y·b + (c − Aᵀy)·x, and the columns' bounds limit the last term. The tableau only proposes y.
 */
import { min } from './arithmetic.ts';
import { addRow, addToSide, startCombination } from './combination.ts';
import { HUGE, ROUNDING, VAST } from './constants.ts';
import { abs, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state } from './memory.ts';

/** Subtracts a row. A multiplier whose sign points at a missing side is dropped. */
function useMultiplier(variable: Int, multiplier: Float): void {
  spend(16);
  if (variable < size.columns || multiplier === 0.0) return;
  const side: Float = multiplier > 0.0 ? ram.lower[variable] : ram.upper[variable];
  const row: Int = variable - size.columns;
  if (abs(side) < VAST) addRow(row, -multiplier, -side, ram.rowError[row]);
}

/** The least that the combination can be within the columns' bounds, less its errors. */
function leastValue(): Float {
  const { sum, sumError, lower, upper } = ram;
  for (let column: Int = 0; column < size.columns; column++) {
    spend(29);
    // The extra unit of error is for the products and differences just below.
    const error: Float = ROUNDING * (sumError[column] + 2.0 * abs(sum[column]));
    const atLower: Float = sum[column] * lower[column] - error * abs(lower[column]);
    const atUpper: Float = sum[column] * upper[column] - error * abs(upper[column]);
    const least: Float = min(atLower, atUpper);
    if (least !== 0.0) addToSide(least);
    // `min` would pass over a NaN.
    if (!(error < VAST)) return -HUGE;
  }
  const least: Float = state.side - (state.sideError + 2.0 * ROUNDING * abs(state.side));
  return abs(least) < VAST ? least : -HUGE;
}

/** A bound on the cost of every plan within the present bounds, from the present duals. */
export function provenBound(): Float {
  startCombination(1.0);
  state.side = state.costOffset;
  state.sideError = state.costError;
  for (let slot: Int = 0; slot < size.columns; slot++) {
    useMultiplier(ram.slotVariable[slot], ram.reducedCost[slot]);
  }
  return leastValue();
}

/** Whether the pivot row proves that its variable cannot move far enough in `direction`. */
export function provesInfeasible(variable: Int, direction: Float): boolean {
  startCombination(0.0);
  useMultiplier(variable, direction);
  // @bound size.columns
  for (let k: Int = 0; k < state.supported; k++) {
    const slot: Int = ram.support[k];
    useMultiplier(ram.slotVariable[slot], -direction * ram.pivotRow[slot]);
  }
  return leastValue() > 0.0;
}
