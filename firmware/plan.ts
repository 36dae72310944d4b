/** Checking the relaxation's point as a plan, keeping the best, and handing it over. */
import { clamp, max, min, nearestWhole } from './arithmetic.ts';
import {
  COMPENSATED_ROUNDING,
  GAP_SHARE,
  HUGE,
  PLAN_FEASIBILITY,
  ROUNDING,
  TIE_SHARE,
  TIE_TOLERANCE,
  VAST,
  WHOLE,
} from './constants.ts';
import { entry, evaluate } from './instance.ts';
import { abs, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state, table } from './memory.ts';

/** Whether the point in `ram.sum` keeps a row, with every rounding error counted against it. */
function keepsRow(row: Int): boolean {
  let activity: Float = 0.0;
  let magnitude: Float = 0.0;
  let lost: Float = 0.0;
  let scale: Float = table.rowSize[row];
  const end: Int = table.rowStart[row + 1];
  spend(28);
  // @bound size.longestRow
  for (let k: Int = table.rowStart[row]; k < end; k++) {
    spend(20);
    const term: Float = entry(k) * ram.sum[table.entryColumn[k]];
    const addend: Float = term - lost;
    const next: Float = activity + addend;
    lost = next - activity - addend;
    activity = next;
    magnitude += abs(term);
    scale = max(scale, abs(term));
  }
  // One more rounding than a form has: the plan is scaled on its way out.
  const error: Float = (COMPENSATED_ROUNDING + ROUNDING) * magnitude + ram.rowError[row];
  const above: Float = activity - ram.upper[size.columns + row] + error;
  const below: Float = ram.lower[size.columns + row] - activity + error;
  return above <= PLAN_FEASIBILITY * scale && below <= PLAN_FEASIBILITY * scale;
}

/** How far above the optimum a plan of that cost may be, whichever way the optimum lies. */
export function allowedGap(cost: Float): Float {
  const absolute: Float = table.absoluteGap[0];
  const relative: Float = table.relativeGap[0];
  return (GAP_SHARE * (absolute + relative * abs(cost))) / (1.0 + relative);
}

/** The distance within which two plans cost the same, for the tie rule. */
export function tieBand(): Float {
  return TIE_SHARE * allowedGap(state.planCost);
}

export function forgetPlan(): void {
  state.planCost = HUGE;
  state.planTie = HUGE;
  state.cutoff = HUGE;
}

export function hasPlan(): boolean {
  return state.planCost < HUGE;
}

/** Rounds the present point, and keeps it if it is the best plan so far. False if it is no plan. */
export function offerPlan(): boolean {
  const { sum } = ram;
  let cost: Float = state.costOffset;
  let tie: Float = 0.0;
  let magnitude: Float = 0.0;
  for (let column: Int = 0; column < size.columns; column++) {
    spend(46);
    let value: Float = clamp(
      ram.value[column],
      table.columnLower[column],
      table.columnUpper[column],
    );
    if ((table.columnFlags[column] & WHOLE) !== 0) value = nearestWhole(value);
    sum[column] = value;
    const term: Float = ram.cost[column] * value;
    cost += term;
    tie += table.tieCost[column] * value;
    if (term !== 0.0) magnitude += 4.0 * abs(term) + abs(cost);
  }
  for (let row: Int = 0; row < size.rows; row++) {
    if (!keepsRow(row)) return false;
  }
  if (!(magnitude < VAST)) return false;

  const ties: boolean = hasPlan() && abs(cost - state.planCost) <= tieBand();
  if (ties ? tie > state.planTie - TIE_TOLERANCE : cost > state.planCost) return true;
  state.planCost = cost;
  state.planTie = tie;
  const cutoff: Float = cost + (ROUNDING * (magnitude + 2.0 * abs(cost)) + state.costError);
  state.cutoff = min(cutoff - allowedGap(cost), VAST);
  for (let column: Int = 0; column < size.columns; column++) {
    spend(9);
    ram.values[table.columnValue[column]] = table.columnScale[column] * sum[column];
  }
  return true;
}

export function computeAction(): void {
  for (let action: Int = 0; action < size.actions; action++) {
    ram.action[action] = evaluate(size.actionForms + action);
  }
}

/** Fills in the variables that presolve removed, and the action. */
export function completePlan(): void {
  for (let restored: Int = 0; restored < size.restored; restored++) {
    ram.values[table.restoredValue[restored]] = evaluate(size.restoreForms + restored);
  }
  computeAction();
}
