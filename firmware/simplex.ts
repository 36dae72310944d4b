/** The bounded dual simplex: program (2) of the paper, within the present bounds. */
import { rebuildBasis, restoreDualFeasibility } from './basis.ts';
import { provenBound, provesInfeasible } from './certificate.ts';
import { HUGE } from './constants.ts';
import { affords, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state } from './memory.ts';
import { mostViolated, tolerance } from './pricing.ts';
import { ratioTest } from './ratio-test.ts';
import { exchange, loadPivotRow, updateActivities } from './tableau.ts';

// How a solve ends.
export const SOLVED: Int = 0;
/** `state.proven` holds a proven bound at or above the cutoff: `HUGE` where there is no plan. */
export const PRUNED: Int = 1;
/** Rounding errors stood in the way, or the budget ended. */
const STOPPED: Int = 2;

/** Pivots for each column, after which the tableau is built anew; and after twice that, given up. */
const PATIENCE: Int = 4;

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
    spend(100);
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
