/**
 * A weighted sum of rows, `Σ sum[j] · x[j]` against `state.side`, with running bounds on its
 * rounding errors. Bounds and cuts are both made from one, so neither trusts the tableau.
 */
import { ROUNDING } from './constants.ts';
import { entry } from './instance.ts';
import { abs, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state, table } from './memory.ts';

/** Starts from `costWeight` (1 or 0) times the cost. Errors are counted in units of `ROUNDING`. */
export function startCombination(costWeight: Float): void {
  for (let column: Int = 0; column < size.columns; column++) {
    spend(7);
    const cost: Float = costWeight * ram.cost[column];
    ram.sum[column] = cost;
    ram.sumError[column] = abs(cost);
  }
  state.side = 0.0;
  state.sideError = 0.0;
}

function addTerm(column: Int, term: Float): void {
  const total: Float = ram.sum[column] + term;
  ram.sum[column] = total;
  // The coefficient was rounded once, and so were the product and the sum.
  ram.sumError[column] += 2.0 * abs(term) + abs(total);
}

/** Adds a product to the side. */
export function addToSide(term: Float): void {
  state.side += term;
  state.sideError += ROUNDING * (abs(term) + abs(state.side));
}

/** Adds `multiplier` times a row or cut, and as much of a side that is known within `error`. */
export function addRow(row: Int, multiplier: Float, side: Float, error: Float): void {
  spend(36);
  addToSide(multiplier * side);
  state.sideError += abs(multiplier) * error;
  if (row < size.rows) {
    const end: Int = table.rowStart[row + 1];
    // @bound size.longestRow
    for (let k: Int = table.rowStart[row]; k < end; k++) {
      spend(19);
      addTerm(table.entryColumn[k], multiplier * entry(k));
    }
  } else {
    for (let column: Int = 0; column < size.columns; column++) {
      spend(15);
      addTerm(column, multiplier * ram.cutEntry[(row - size.rows) * size.columns + column]);
    }
  }
}
