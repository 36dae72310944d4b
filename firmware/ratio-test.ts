/**
 * Which slot enters the basis. Breakpoints are taken in the order of the cost and then of the tie
 * rule, which is the lexicographic rule: it ends at the optimum that the tie rule prefers, and as
 * no two tie costs are alike it does not cycle. A boxed variable is flipped to its other bound, with
 * no pivot, when that is not yet enough to mend the row.
 */
import { max, min } from './arithmetic.ts';
import { HUGE, PIVOT_RATIO, SMALLEST_PIVOT } from './constants.ts';
import { abs, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state, table } from './memory.ts';
import { moveSlot } from './tableau.ts';

/** Lists the slots whose variable can move the pivot row in `direction`, and counts them. */
function listBreakpoints(direction: Float): Int {
  const { support, pivotRow, slotSense, breakpoint, lower, upper } = ram;
  let count: Int = 0;
  // @bound size.columns
  for (let k: Int = 0; k < state.supported; k++) {
    spend(19);
    const slot: Int = support[k];
    const variable: Int = ram.slotVariable[slot];
    if (
      direction * pivotRow[slot] * slotSense[slot] > SMALLEST_PIVOT &&
      lower[variable] < upper[variable]
    ) {
      breakpoint[count] = slot;
      count++;
    }
  }
  return count;
}

/** The position of the first among the first `count` breakpoints. */
function firstBreakpoint(count: Int): Int {
  const { pivotRow, slotSense, breakpoint, reducedCost, reducedTie } = ram;
  let reach: Float = HUGE;
  spend(20);
  // @bound size.columns
  for (let k: Int = 0; k < count; k++) {
    spend(20);
    const slot: Int = breakpoint[k];
    const rate: Float = max(reducedCost[slot] * slotSense[slot], 0.0);
    reach = min(reach, (rate + table.dualTolerance[0]) / abs(pivotRow[slot]));
  }
  let first: Int = 0;
  let firstTie: Float = HUGE;
  let firstPivot: Float = 0.0;
  // @bound size.columns
  for (let k: Int = 0; k < count; k++) {
    spend(23);
    const slot: Int = breakpoint[k];
    const pivot: Float = abs(pivotRow[slot]);
    if (reducedCost[slot] * slotSense[slot] > reach * pivot) continue;
    const tie: Float = (reducedTie[slot] * slotSense[slot]) / pivot;
    if (tie < firstTie ? pivot > PIVOT_RATIO * firstPivot : PIVOT_RATIO * pivot > firstPivot) {
      first = k;
      firstTie = tie;
      firstPivot = pivot;
    }
  }
  return first;
}

function span(slot: Int): Float {
  const variable: Int = ram.slotVariable[slot];
  return ram.upper[variable] - ram.lower[variable];
}

/** The most breakpoints passed in one pivot, which keeps its worst case linear in the columns. */
const MOST_FLIPS: Int = 8;

/**
 * Moves the pivot row's variable by `needed`, and gives the slot that is to enter. Where the slots
 * cannot come within `tolerance` of that, it gives -1 and moves nothing.
 */
export function ratioTest(needed: Float, tolerance: Float): Int {
  const { breakpoint, pivotRow, slotSense } = ram;
  const direction: Float = needed > 0.0 ? 1.0 : -1.0;
  const listed: Int = listBreakpoints(direction);
  let count: Int = listed;
  let remaining: Float = abs(needed);
  let entering: Int = -1;
  for (let flips: Int = 0; flips < MOST_FLIPS + 1; flips++) {
    if (count === 0) return -1;
    spend(36);
    const first: Int = firstBreakpoint(count);
    entering = breakpoint[first];
    const gain: Float = abs(pivotRow[entering]) * span(entering);
    if (flips === MOST_FLIPS || gain > remaining - tolerance) break;
    remaining -= gain;
    count--;
    breakpoint[first] = breakpoint[count];
    breakpoint[count] = entering;
  }
  // @bound MOST_FLIPS
  for (let k: Int = count; k < listed; k++) {
    spend(30);
    const slot: Int = breakpoint[k];
    const variable: Int = ram.slotVariable[slot];
    moveSlot(slot, slotSense[slot] * span(slot));
    slotSense[slot] = -slotSense[slot];
    if (variable < size.columns) {
      ram.value[variable] = slotSense[slot] > 0.0 ? ram.lower[variable] : ram.upper[variable];
    }
  }
  moveSlot(entering, (direction * remaining) / pivotRow[entering]);
  return entering;
}
