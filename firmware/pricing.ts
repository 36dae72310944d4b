/** Which violated variable the simplex mends next. */
import { max } from './arithmetic.ts';
import { FEASIBILITY } from './constants.ts';
import { abs, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state, table } from './memory.ts';

/** A large value gets this share of its size as its scale, which leaves it a dozen roundings. */
const VALUE_SHARE: Float = 0.125;

/** How far a variable may be outside its bounds. */
export function tolerance(variable: Int): Float {
  const row: Int = variable - size.columns;
  const scale: Float = row >= 0 && row < size.rows ? table.rowSize[row] : 1.0;
  return FEASIBILITY * max(scale, VALUE_SHARE * abs(ram.value[variable]));
}

/** One comparison in place of two, for the simplex's longest loop. */
function isWithinBounds(variable: Int): boolean {
  const now: Float = ram.value[variable];
  return (ram.upper[variable] - now) * (now - ram.lower[variable]) >= 0.0;
}

/** A long row's violation counts for less: its share per entry is close to steepest-edge pricing. */
function weigh(variable: Int): void {
  if (ram.place[variable] >= 0) return;
  spend(50);
  const row: Int = variable - size.columns;
  const entries: Int =
    row >= 0 && row < size.rows ? 1 + table.rowStart[row + 1] - table.rowStart[row] : 2;
  const now: Float = ram.value[variable];
  const violation: Float = max(ram.lower[variable] - now, now - ram.upper[variable]);
  const weighted: Float = violation / entries;
  if (weighted > state.worstViolation && violation > tolerance(variable)) {
    state.worstViolation = weighted;
    state.worstVariable = variable;
  }
}

function weighRows(first: Int, end: Int): void {
  // @bound size.rows + size.cuts
  for (let variable: Int = size.columns + first; variable < size.columns + end; variable++) {
    spend(15);
    if (!isWithinBounds(variable)) weigh(variable);
  }
}

/**
 * The variable that is furthest outside its bounds, or -1. Rows of integers alone come last: the
 * other rows' pivots often mend them, or would undo the mending.
 */
export function mostViolated(): Int {
  state.worstVariable = -1;
  state.worstViolation = 0.0;
  // @bound size.basics
  for (let basic: Int = 0; basic < state.basics; basic++) {
    spend(16);
    if (!isWithinBounds(ram.basicColumn[basic])) weigh(ram.basicColumn[basic]);
  }
  weighRows(0, size.mixedRows);
  weighRows(size.rows, size.rows + state.cuts);
  if (state.worstVariable < 0 && state.skipsWholeRows === 0) weighRows(size.mixedRows, size.rows);
  return state.worstVariable;
}
