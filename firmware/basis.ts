/** Making a basis fit to start the dual simplex from: after bounds change, and after it drifts. */
import { NEGLIGIBLE, SMALLEST_PIVOT, VAST } from './constants.ts';
import { abs, affords, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state } from './memory.ts';
import { exchange, loadPivotRow, moveSlot, resetBasis, updateActivities } from './tableau.ts';

/** Puts each slot's variable at the bound that its reduced cost asks for. */
export function restoreDualFeasibility(): void {
  const { value, lower, upper, reducedCost, reducedTie } = ram;
  for (let slot: Int = 0; slot < size.columns; slot++) {
    spend(38);
    const variable: Int = ram.slotVariable[slot];
    const rate: Float = reducedCost[slot] !== 0.0 ? reducedCost[slot] : reducedTie[slot];
    const atLower: boolean = rate >= 0.0 ? lower[variable] > -VAST : upper[variable] > VAST;
    const target: Float = atLower ? lower[variable] : upper[variable];
    ram.slotSense[slot] = atLower ? 1.0 : -1.0;
    const distance: Float = target - value[variable];
    if (abs(distance) > NEGLIGIBLE * (1.0 + abs(target))) moveSlot(slot, distance);
    if (variable < size.columns) value[variable] = target;
  }
}

/** The slot with the largest pivot among those that hold a column marked in `anchor`, or -1. */
function largestMarkedPivot(): Int {
  let best: Int = -1;
  let largest: Float = SMALLEST_PIVOT;
  // @bound size.columns
  for (let k: Int = 0; k < state.supported; k++) {
    spend(18);
    const slot: Int = ram.support[k];
    const column: Int = ram.slotVariable[slot];
    if (column < size.columns && ram.anchor[column] === 1 && abs(ram.pivotRow[slot]) > largest) {
      largest = abs(ram.pivotRow[slot]);
      best = slot;
    }
  }
  return best;
}

/** Builds the present basis anew from the rows, which clears the rounding errors of past pivots. */
export function rebuildBasis(): void {
  const { breakpoint, anchor } = ram;
  for (let slot: Int = 0; slot < size.columns; slot++) {
    spend(9);
    breakpoint[slot] = ram.slotVariable[slot];
    anchor[slot] = ram.place[slot] < 0 ? 1 : 0;
  }
  resetBasis();
  for (let old: Int = 0; old < size.columns; old++) {
    spend(10);
    if (breakpoint[old] < size.columns) continue;
    if (!affords()) break;
    loadPivotRow(breakpoint[old]);
    const slot: Int = largestMarkedPivot();
    if (slot >= 0) exchange(breakpoint[old], slot);
  }
  state.builtAt = state.pivots;
  updateActivities();
}
