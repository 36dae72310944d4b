/** The bounded dual simplex: program (2) of the paper, within the present bounds. */
import { max } from './arithmetic.ts';
import { rebuildBasis, restoreDualFeasibility } from './basis.ts';
import { provenBound, provesInfeasible } from './certificate.ts';
import { FEASIBILITY, HUGE } from './constants.ts';
import { abs, affords, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state, table } from './memory.ts';
import { ratioTest } from './ratio-test.ts';
import { exchange, loadPivotRow, updateActivities } from './tableau.ts';

// How a solve ends.
export const SOLVED: Int = 0;
/** `state.proven` holds a proven bound at or above the cutoff: `HUGE` where there is no plan. */
export const PRUNED: Int = 1;
/** Rounding errors stood in the way, or the budget ended. */
export const STOPPED: Int = 2;

/** Pivots for each column, after which the tableau is built anew; and after twice that, given up. */
const PATIENCE: Int = 4;

function tolerance(variable: Int): Float {
  const row: Int = variable - size.columns;
  const scale: Float = row >= 0 && row < size.rows ? table.rowSize[row] : 1.0;
  return FEASIBILITY * max(scale, abs(ram.value[variable]));
}

/** A long row's violation counts for less: its share per entry is close to steepest-edge pricing. */
function entriesOf(variable: Int): Int {
  const row: Int = variable - size.columns;
  return row >= 0 && row < size.rows ? 1 + table.rowStart[row + 1] - table.rowStart[row] : 2;
}

/** The variable that is furthest outside its bounds, or -1. */
function mostViolated(): Int {
  const { value, lower, upper, place } = ram;
  const variables: Int = size.columns + size.rows + state.cuts;
  let worst: Int = -1;
  let largest: Float = 0.0;
  // @bound size.columns + size.rows + size.cuts
  for (let variable: Int = 0; variable < variables; variable++) {
    spend(12);
    const now: Float = value[variable];
    if ((now <= upper[variable] && now >= lower[variable]) || place[variable] >= 0) continue;
    spend(36);
    const violation: Float = max(lower[variable] - now, now - upper[variable]);
    const weighted: Float = violation / entriesOf(variable);
    if (weighted > largest && violation > tolerance(variable)) {
      largest = weighted;
      worst = variable;
    }
  }
  return worst;
}

/** One pivot on a violated variable. False where no slot can mend it. */
function pivot(variable: Int, target: Float): boolean {
  const needed: Float = target - ram.value[variable];
  loadPivotRow(variable);
  const slot: Int = ratioTest(needed, tolerance(variable));
  if (slot < 0) return false;
  exchange(variable, slot);
  ram.slotSense[slot] = needed > 0.0 ? 1.0 : -1.0;
  if (variable < size.columns) ram.value[variable] = target;
  return true;
}

/** Solves from the present basis, and stops early once the bound is proven to reach `cutoff`. */
export function solve(cutoff: Float): Int {
  const start: Int = state.pivots;
  let nextProof: Float = cutoff;
  let rebuilds: boolean = start - state.builtAt > PATIENCE * size.columns;
  let settles: boolean = true;
  while (affords()) {
    spend(120);
    if (rebuilds) rebuildBasis();
    if (settles || rebuilds) restoreDualFeasibility();
    settles = false;
    rebuilds = false;
    updateActivities();
    const variable: Int = mostViolated();

    if (state.relaxedCost >= (variable < 0 ? cutoff : nextProof)) {
      state.proven = provenBound();
      if (state.proven >= cutoff) return PRUNED;
      nextProof = state.relaxedCost + 2.0 * (cutoff - state.proven);
    }
    if (variable < 0) return SOLVED;
    const stalled: boolean = state.pivots - start > 2 * PATIENCE * (size.columns + size.rows);
    if (stalled || state.work > state.allowance) return STOPPED;

    const rises: boolean = ram.value[variable] < ram.lower[variable];
    if (pivot(variable, rises ? ram.lower[variable] : ram.upper[variable])) continue;
    if (provesInfeasible(variable, rises ? 1.0 : -1.0)) {
      state.proven = HUGE;
      return PRUNED;
    }
    if (state.builtAt >= start) return STOPPED;
    rebuilds = true;
  }
  return STOPPED;
}
