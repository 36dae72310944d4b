/**
 * The basis and its exchange. The tableau has a row for each basic column only: a row of the model
 * costs nothing until it is violated, and its line of the tableau is then worked out on the spot.
 */
import { NEGLIGIBLE } from './constants.ts';
import { entry } from './instance.ts';
import { abs, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state, table } from './memory.ts';

/** The place of a row that is not tight. */
export const NOWHERE: Int = -32768;

/** Starts from the basis in which every column is at zero and no row is tight. */
export function resetBasis(): void {
  for (let column: Int = 0; column < size.columns; column++) {
    spend(16);
    ram.place[column] = column;
    ram.slotVariable[column] = column;
    ram.reducedCost[column] = ram.cost[column];
    ram.reducedTie[column] = table.tieCost[column];
    ram.value[column] = 0.0;
    ram.propagated[column] = 0.0;
  }
  for (let row: Int = 0; row < size.rows + size.cuts; row++) {
    spend(4);
    ram.place[size.columns + row] = NOWHERE;
    ram.value[size.columns + row] = 0.0;
  }
  state.basics = 0;
  state.builtAt = state.pivots;
  state.relaxedCost = state.costOffset;
}

/** Brings the activities of the rows and cuts up to date with the columns that have moved. */
export function updateActivities(): void {
  const { value, propagated, cutEntry } = ram;
  const { columnStart, columnRow, columnEntry } = table;
  for (let column: Int = 0; column < size.columns; column++) {
    spend(10);
    const change: Float = value[column] - propagated[column];
    if (change === 0.0) continue;
    spend(16);
    propagated[column] = value[column];
    const end: Int = columnStart[column + 1];
    // @bound size.longestColumn
    for (let k: Int = columnStart[column]; k < end; k++) {
      spend(13);
      value[size.columns + columnRow[k]] += entry(columnEntry[k]) * change;
    }
    // @bound size.cuts
    for (let cut: Int = 0; cut < state.cuts; cut++) {
      spend(14);
      value[size.columns + size.rows + cut] += cutEntry[cut * size.columns + column] * change;
    }
  }
}

/** Moves a slot's variable by `distance`, and the basic columns with it. */
export function moveSlot(slot: Int, distance: Float): void {
  const { value, basicColumn, tableau } = ram;
  const variable: Int = ram.slotVariable[slot];
  spend(24);
  if (variable < size.columns) value[variable] += distance;
  state.relaxedCost += ram.reducedCost[slot] * distance;
  // @bound size.basics
  for (let basic: Int = 0; basic < state.basics; basic++) {
    spend(10);
    value[basicColumn[basic]] += tableau[basic * size.columns + slot] * distance;
  }
}

/** Adds a multiple of one column's line of the tableau to the pivot row. */
function addColumn(column: Int, multiple: Float): void {
  const { pivotRow, tableau } = ram;
  const place: Int = ram.place[column];
  spend(18);
  if (place >= 0) {
    pivotRow[place] += multiple;
    return;
  }
  const line: Int = (-1 - place) * size.columns;
  for (let slot: Int = 0; slot < size.columns; slot++) {
    spend(6);
    pivotRow[slot] += multiple * tableau[line + slot];
  }
}

/** Works out the derivative of a variable in each slot, and lists the slots where it is not zero. */
export function loadPivotRow(variable: Int): void {
  const { pivotRow, support, cutEntry } = ram;
  for (let slot: Int = 0; slot < size.columns; slot++) {
    spend(3);
    pivotRow[slot] = 0.0;
  }
  const row: Int = variable - size.columns;
  if (row < 0) {
    addColumn(variable, 1.0);
  } else if (row < size.rows) {
    const end: Int = table.rowStart[row + 1];
    // @bound size.longestRow
    for (let k: Int = table.rowStart[row]; k < end; k++) addColumn(table.entryColumn[k], entry(k));
  } else {
    for (let column: Int = 0; column < size.columns; column++) {
      spend(7);
      const coefficient: Float = cutEntry[(row - size.rows) * size.columns + column];
      if (coefficient !== 0.0) addColumn(column, coefficient);
    }
  }
  let supported: Int = 0;
  for (let slot: Int = 0; slot < size.columns; slot++) {
    spend(10);
    if (abs(pivotRow[slot]) > NEGLIGIBLE) {
      support[supported] = slot;
      supported++;
    } else {
      pivotRow[slot] = 0.0;
    }
  }
  state.supported = supported;
}

/** Turns the pivot row into the line of the variable that leaves `slot`, and substitutes it. */
function eliminate(slot: Int): void {
  const { pivotRow, support, tableau, reducedCost, reducedTie } = ram;
  const supported: Int = state.supported;
  const inverse: Float = -1.0 / pivotRow[slot];
  const tolerance: Float = table.dualTolerance[0];
  const cost: Float = reducedCost[slot];
  const tie: Float = reducedTie[slot];
  pivotRow[slot] = -1.0;
  reducedCost[slot] = 0.0;
  reducedTie[slot] = 0.0;
  // @bound size.columns
  for (let k: Int = 0; k < supported; k++) {
    spend(19);
    const other: Int = support[k];
    const derivative: Float = pivotRow[other] * inverse;
    const reduced: Float = reducedCost[other] + cost * derivative;
    pivotRow[other] = derivative;
    // Exact zeros keep ties exact, which the tie rule depends on.
    reducedCost[other] = abs(reduced) > tolerance ? reduced : 0.0;
    reducedTie[other] += tie * derivative;
  }
  // @bound size.basics
  for (let basic: Int = 0; basic < state.basics; basic++) {
    spend(12);
    const line: Int = basic * size.columns;
    const multiple: Float = tableau[line + slot];
    tableau[line + slot] = 0.0;
    if (!(abs(multiple) > NEGLIGIBLE)) continue;
    // @bound size.columns
    for (let k: Int = 0; k < supported; k++) {
      spend(11);
      const other: Int = support[k];
      tableau[line + other] += multiple * pivotRow[other];
    }
  }
}

/** Closes the gap that a column leaves in the tableau, with the last line. */
function removeLine(basic: Int): void {
  const { tableau, basicColumn } = ram;
  state.basics--;
  const last: Int = state.basics;
  for (let slot: Int = 0; slot < size.columns; slot++) {
    spend(4);
    tableau[basic * size.columns + slot] = tableau[last * size.columns + slot];
  }
  basicColumn[basic] = basicColumn[last];
  ram.place[basicColumn[basic]] = -1 - basic;
}

/** Puts the variable whose pivot row is loaded into `slot`; the one that was there turns basic. */
export function exchange(variable: Int, slot: Int): void {
  const { place, tableau, pivotRow } = ram;
  const entering: Int = ram.slotVariable[slot];
  spend(50);
  eliminate(slot);
  const basic: Int = variable < size.columns ? -1 - place[variable] : state.basics;
  if (entering < size.columns) {
    if (variable >= size.columns) state.basics++;
    for (let other: Int = 0; other < size.columns; other++) {
      spend(4);
      tableau[basic * size.columns + other] = pivotRow[other];
    }
    ram.basicColumn[basic] = entering;
    place[entering] = -1 - basic;
  } else {
    if (variable < size.columns) removeLine(basic);
    place[entering] = NOWHERE;
  }
  ram.slotVariable[slot] = variable;
  place[variable] = slot;
  state.pivots++;
}
