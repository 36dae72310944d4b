/** The integer columns' bounds during the search: narrowing them, what that implies, and undoing it. */
import { floor } from './arithmetic.ts';
import { ROUNDING, WHOLE } from './constants.ts';
import { entry } from './instance.ts';
import { abs, affords, type Float, type Int, spend } from './intrinsics.ts';
import { followLinks } from './links.ts';
import { ram, size, state, table } from './memory.ts';

export function resetDomain(): void {
  state.height = 0;
  state.staleRows = 0;
  for (let row: Int = 0; row < size.rows; row++) {
    spend(3);
    ram.rowIsStale[row] = 0;
  }
}

function markStale(row: Int): void {
  spend(12);
  if (ram.rowIsStale[row] !== 0) return;
  ram.rowIsStale[row] = 1;
  ram.staleRow[state.staleRows] = row;
  state.staleRows++;
}

/** Narrows a column's bounds. The trail must have room. */
export function narrow(column: Int, lower: Float, upper: Float): void {
  spend(36);
  ram.trailColumn[state.height] = column;
  ram.trailLower[state.height] = ram.lower[column];
  ram.trailUpper[state.height] = ram.upper[column];
  state.height++;
  ram.lower[column] = lower;
  ram.upper[column] = upper;
  const end: Int = table.columnStart[column + 1];
  // @bound size.longestColumn
  for (let k: Int = table.columnStart[column]; k < end; k++) markStale(table.columnRow[k]);
}

/** Takes back every change above that height of the trail. */
export function undoTo(height: Int): void {
  const changes: Int = state.height - height;
  // @bound size.trail
  for (let k: Int = 0; k < changes; k++) {
    spend(14);
    state.height--;
    const column: Int = ram.trailColumn[state.height];
    ram.lower[column] = ram.trailLower[state.height];
    ram.upper[column] = ram.trailUpper[state.height];
  }
  if (changes > 0) followLinks();
}

/** Narrows each integer column of a row that would use more than the room above or below. */
function narrowRow(row: Int, roomAbove: Float, roomBelow: Float): void {
  const end: Int = table.rowStart[row + 1];
  // @bound size.longestRow
  for (let k: Int = table.rowStart[row]; k < end; k++) {
    spend(16);
    const column: Int = table.entryColumn[k];
    const lower: Float = ram.lower[column];
    const upper: Float = ram.upper[column];
    if (lower === upper || (table.columnFlags[column] & WHOLE) === 0) continue;
    spend(50);
    const coefficient: Float = entry(k);
    const rise: Float = floor((coefficient > 0.0 ? roomAbove : roomBelow) / abs(coefficient));
    const fall: Float = floor((coefficient > 0.0 ? roomBelow : roomAbove) / abs(coefficient));
    const newUpper: Float = rise < upper - lower ? lower + rise : upper;
    const newLower: Float = fall < upper - lower ? upper - fall : lower;
    const narrows: boolean = newLower > lower || newUpper < upper;
    if (narrows && newLower <= newUpper && state.height < size.trail && affords()) {
      narrow(column, newLower, newUpper);
    }
  }
}

/** False where the row cannot hold within the present bounds, rounding errors allowed for. */
function propagateRow(row: Int): boolean {
  const { lower, upper } = ram;
  const start: Int = table.rowStart[row];
  const end: Int = table.rowStart[row + 1];
  let least: Float = 0.0;
  let most: Float = 0.0;
  let magnitude: Float = 0.0;
  let widest: Float = 0.0;
  // @bound size.longestRow
  for (let k: Int = start; k < end; k++) {
    spend(27);
    const column: Int = table.entryColumn[k];
    const coefficient: Float = entry(k);
    const low: Float = coefficient * (coefficient > 0.0 ? lower[column] : upper[column]);
    const high: Float = coefficient * (coefficient > 0.0 ? upper[column] : lower[column]);
    least += low;
    most += high;
    magnitude += abs(low) + abs(high);
    if (high - low > widest) widest = high - low;
  }
  // Each term brings one rounding to a sum. Eight more cover the coefficient, the product, the
  // room and the quotient in `narrowRow`; a room above the terms' magnitude narrows nothing.
  const error: Float = ROUNDING * (end - start + 8) * magnitude + ram.rowError[row];
  const roomAbove: Float = upper[size.columns + row] - least + error;
  const roomBelow: Float = most - lower[size.columns + row] + error;
  if (roomAbove < 0.0 || roomBelow < 0.0) return false;
  if (roomAbove < widest || roomBelow < widest) narrowRow(row, roomAbove, roomBelow);
  return true;
}

/** Follows the last changes through the rows. False where that proves that no plan is left. */
export function propagate(): boolean {
  while (affords()) {
    spend(50);
    if (state.staleRows === 0) break;
    state.staleRows--;
    const row: Int = ram.staleRow[state.staleRows];
    // The row counts as stale until it is done, so that its own changes do not list it again.
    const holds: boolean = propagateRow(row);
    ram.rowIsStale[row] = 0;
    if (!holds) return false;
  }
  return true;
}
