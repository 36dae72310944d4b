/**
 * The explicit cutting-plane layer: the mixed-integer rounding cut of the rows combined by
 * multipliers w (Theorem 3.1 of the paper, in its mixed-integer form). It is valid for every w.
 *
 * With each column measured from a bound (x′ ≥ 0) and each row's slack t ≥ 0, the combination reads
 * Σ a·x′ + Σ k·t ≤ β. With f the fractional part of β, the cut is
 *
 *     Σ whole ((1 − f)⌊a⌋ + max(a − ⌊a⌋ − f, 0))·x′ + Σ other min(a, 0)·x′ + Σ min(k, 0)·t ≤ (1 − f)⌊β⌋
 *
 * Every rounding error lowers a coefficient or raises the right-hand side.
 */
import { floor, max, min } from './arithmetic.ts';
import { addRow, addToSide, startCombination } from './combination.ts';
import {
  CUT_NOISE,
  CUT_SPREAD,
  HUGE,
  LARGEST_AGGREGATE,
  LOWER_ASSUMED,
  ROUNDING,
  SMALLEST_FRACTION,
  SMALLEST_REMAINDER,
  UPPER_ASSUMED,
  VAST,
  WHOLE,
} from './constants.ts';
import { reach } from './instance.ts';
import { abs, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state, table } from './memory.ts';
import { NOWHERE } from './tableau.ts';

/** Whether a row's slack is measured from its upper side: the nearer, or for an equality w's own. */
export function usesUpperSide(row: Int, multiplier: Float): boolean {
  const { lower, upper, value } = ram;
  const variable: Int = size.columns + row;
  if (lower[variable] === upper[variable]) return multiplier > 0.0;
  return upper[variable] - value[variable] < value[variable] - lower[variable];
}

/**
 * Adds a split's rows; or, with `returnsSlacks`, writes out the slacks that the cut keeps. Both
 * passes widen a side by its error, to the very same number, so that the slack is never negative.
 */
function addSplit(split: Int, scale: Float, returnsSlacks: boolean): void {
  const end: Int = table.splitStart[split + 1];
  // @bound size.longestSplit
  for (let k: Int = table.splitStart[split]; k < end; k++) {
    spend(44);
    const row: Int = table.splitRow[k];
    const multiplier: Float = scale * table.splitMultiplier[k];
    const isUpper: boolean = usesUpperSide(row, multiplier);
    const slackIsKept: boolean = isUpper ? multiplier < 0.0 : multiplier > 0.0;
    if (returnsSlacks && !slackIsKept) continue;
    const side: Float = isUpper
      ? ram.upper[size.columns + row] + ram.rowError[row]
      : ram.lower[size.columns + row] - ram.rowError[row];
    addRow(row, returnsSlacks ? -multiplier : multiplier, side, 0.0);
  }
}

export function anchorValue(column: Int): Float {
  return ram.anchor[column] > 0 ? table.columnLower[column] : table.columnUpper[column];
}

/** Measures a column from its nearer bound, unless that one is only assumed. */
function chooseAnchor(column: Int): void {
  const assumed: Int = table.columnFlags[column] & (LOWER_ASSUMED + UPPER_ASSUMED);
  const isLow: boolean =
    2.0 * ram.value[column] <= table.columnLower[column] + table.columnUpper[column];
  ram.anchor[column] = assumed === UPPER_ASSUMED || (assumed !== LOWER_ASSUMED && isLow) ? 1 : -1;
}

/** Rewrites the combination over x′, and gives β. */
function shiftToAnchors(): Float {
  const { sum, sumError, anchor } = ram;
  for (let column: Int = 0; column < size.columns; column++) {
    spend(7);
    anchor[column] = 0;
    if (sumError[column] === 0.0) continue;
    spend(56);
    chooseAnchor(column);
    const bound: Float = anchorValue(column);
    const error: Float = ROUNDING * (sumError[column] + abs(sum[column]));
    addToSide(-sum[column] * bound);
    state.sideError += error * abs(bound);
    sum[column] = anchor[column] * sum[column] - error;
  }
  return state.side + (state.sideError + ROUNDING * (1.0 + 2.0 * abs(state.side)));
}

/** Rounds the coefficients, and goes back from x′ to x. False where one is too large for that. */
function roundCoefficients(fraction: Float): boolean {
  const { sum, sumError, anchor } = ram;
  for (let column: Int = 0; column < size.columns; column++) {
    spend(5);
    if (anchor[column] === 0) continue;
    spend(60);
    const coefficient: Float = sum[column];
    if (!(abs(coefficient) < LARGEST_AGGREGATE)) return false;
    let rounded: Float = min(coefficient, 0.0);
    sumError[column] = 0.0;
    if ((table.columnFlags[column] & WHOLE) !== 0) {
      const whole: Float = floor(coefficient);
      const base: Float = (1.0 - fraction) * whole;
      // The subtraction of a whole number loses a bit only just below zero.
      const excess: Float = coefficient - whole - fraction;
      rounded = base + max(excess, 0.0);
      sumError[column] = 3.0 * (abs(base) + abs(rounded)) + (excess > -2.0 * ROUNDING ? 2.0 : 0.0);
    }
    sum[column] = anchor[column] * rounded;
    addToSide(sum[column] * anchorValue(column));
    state.sideError += ROUNDING * sumError[column] * abs(anchorValue(column));
  }
  return true;
}

/** What to divide the cut by, so that its integer coefficients come to about 1. */
function cutSize(): Float {
  let largest: Float = 0.0;
  for (let column: Int = 0; column < size.columns; column++) {
    spend(13);
    const share: Float = (table.columnFlags[column] & WHOLE) !== 0 ? 1.0 : 1.0 / CUT_SPREAD;
    largest = max(largest, share * abs(ram.sum[column]));
  }
  return largest;
}

/** Writes the combination into the next free cut, and gives the present point's violation of it. */
function storeCut(): Float {
  const { sum, sumError, anchor, cutEntry } = ram;
  const divisor: Float = cutSize();
  if (!(divisor > 1.0 / VAST && divisor < VAST)) return 0.0;
  state.divisor = divisor;
  const line: Int = state.cuts * size.columns;
  let activity: Float = 0.0;
  for (let column: Int = 0; column < size.columns; column++) {
    spend(8);
    cutEntry[line + column] = 0.0;
    if (anchor[column] === 0) continue;
    spend(56);
    // Three more roundings follow: of the difference, the quotient, and the error itself.
    const error: Float = ROUNDING * (sumError[column] + 3.0 * abs(sum[column]));
    const isCertain: boolean = table.columnFlags[column] < LOWER_ASSUMED;
    if (abs(sum[column]) < CUT_NOISE * divisor && isCertain) {
      state.sideError += (abs(sum[column]) + error) * reach(column);
      continue;
    }
    state.sideError += 2.0 * error * abs(anchorValue(column));
    cutEntry[line + column] = (sum[column] - anchor[column] * error) / divisor;
    activity += cutEntry[line + column] * ram.propagated[column];
  }
  const side: Float = (state.side + (state.sideError + 3.0 * ROUNDING * abs(state.side))) / divisor;
  if (!(abs(side) < VAST && abs(activity) < VAST)) return 0.0;
  const variable: Int = size.columns + size.rows + state.cuts;
  ram.value[variable] = activity;
  ram.lower[variable] = -HUGE;
  ram.upper[variable] = side;
  ram.place[variable] = NOWHERE;
  ram.rowError[size.rows + state.cuts] = 0.0;
  return activity - side;
}

/**
 * Makes the cut of `scale` times a split's multipliers, in the next free place, and gives how far
 * the present point violates it: 0 where there is no cut. `state.cuts++` then keeps it.
 */
export function makeCut(split: Int, scale: Float): Float {
  spend(160);
  startCombination(0.0);
  addSplit(split, scale, false);
  const side: Float = shiftToAnchors();
  if (!(abs(side) < LARGEST_AGGREGATE)) return 0.0;
  const fraction: Float = side - floor(side);
  if (fraction < SMALLEST_FRACTION || 1.0 - fraction < SMALLEST_REMAINDER) return 0.0;
  state.fraction = fraction;
  state.side = (1.0 - fraction) * floor(side);
  state.sideError = 3.0 * ROUNDING * abs(state.side);
  if (!roundCoefficients(fraction)) return 0.0;
  addSplit(split, scale, true);
  return storeCut();
}
