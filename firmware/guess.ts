/** From the network's guess to a plan. */
import { clamp, nearestWhole } from './arithmetic.ts';
import { HUGE } from './constants.ts';
import { narrow, propagate, undoTo } from './domain.ts';
import { affords, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state, table } from './memory.ts';
import { resetBasis } from './tableau.ts';
import { explore } from './tree.ts';
/** Fixes a column, unless the rows rule that value out. */
export function tryValue(column: Int, value: Float): boolean {
  const height: Int = state.height;
  if (height >= size.trail || value < ram.lower[column] || value > ram.upper[column]) return false;
  narrow(column, value, value);
  if (propagate()) return true;
  undoTo(height);
  return false;
}

/** Fixes the integers in the order declared, each as near its guess as those before it allow. */
function fixIntegers(): boolean {
  for (let integer: Int = 0; integer < size.integers; integer++) {
    spend(12);
    const column: Int = table.integerColumn[integer];
    if (ram.lower[column] === ram.upper[column]) continue;
    spend(70);
    const guess: Float = ram.guess[integer];
    let value: Float = clamp(nearestWhole(guess), ram.lower[column], ram.upper[column]);
    let hop: Float = guess > value ? 1.0 : -1.0;
    let isFixed: boolean = false;
    for (let attempt: Int = 0; attempt < 3; attempt++) {
      if (!affords()) return false;
      isFixed = tryValue(column, value);
      if (isFixed) break;
      value += hop;
      hop *= -2.0;
    }
    if (!isFixed) return false;
  }
  return true;
}

/** Solves for the continuous columns with the integers at `ram.guess`, and offers that plan. */
export function tryGuess(): void {
  state.allowance = size.budget;
  if (fixIntegers()) {
    // With every integer fixed, the optimum is a few pivots from the empty basis.
    resetBasis();
    explore(-HUGE, HUGE);
  }
  undoTo(0);
}
