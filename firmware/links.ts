/**
 * A link is a row that ties one continuous column to one integer, such as an output to its on/off
 * state. Once the integer is fixed, the link is a bound, and a bound costs the simplex no pivot.
 */
import { max, min } from './arithmetic.ts';
import { ROUNDING, SMALLEST_PIVOT } from './constants.ts';
import { entry } from './instance.ts';
import { abs, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, table } from './memory.ts';

/**
 * What a side leaves for the continuous term, moved `outward` (1 or -1) by its errors. Six roundings
 * lie between the model and the bound. A side of zero less a term of zero stays exactly zero.
 */
function room(row: Int, side: Float, term: Float, outward: Float): Float {
  return side - term + outward * (ram.rowError[row] + 8.0 * ROUNDING * (abs(side) + abs(term)));
}

function followLink(link: Int): void {
  const { lower, upper } = ram;
  const row: Int = table.linkRow[link];
  const own: Int = table.linkEntry[link];
  const other: Int = 2 * table.rowStart[row] + 1 - own;
  const coefficient: Float = entry(own);
  if (!(abs(coefficient) > SMALLEST_PIVOT)) return;
  const first: Float = entry(other) * lower[table.entryColumn[other]];
  const last: Float = entry(other) * upper[table.entryColumn[other]];
  const high: Float = room(row, upper[size.columns + row], min(first, last), 1.0) / coefficient;
  const low: Float = room(row, lower[size.columns + row], max(first, last), -1.0) / coefficient;
  const column: Int = table.entryColumn[own];
  const newLower: Float = max(coefficient > 0.0 ? low : high, lower[column]);
  const newUpper: Float = min(coefficient > 0.0 ? high : low, upper[column]);
  // Bounds that cross are left for the simplex, which proves it.
  if (newLower > newUpper) return;
  lower[column] = newLower;
  upper[column] = newUpper;
}

/** Sets the linked columns' bounds from the integers' present ones. */
export function followLinks(): void {
  for (let link: Int = 0; link < size.links; link++) {
    spend(12);
    const column: Int = table.entryColumn[table.linkEntry[link]];
    ram.lower[column] = table.columnLower[column];
    ram.upper[column] = table.columnUpper[column];
  }
  for (let link: Int = 0; link < size.links; link++) {
    spend(76);
    followLink(link);
  }
}
