/** What the network sees of the solver's state, and what its outputs decide. Only speed hangs on it. */
import { clamp, max, min } from './arithmetic.ts';
import { HUGE, SMALLEST_VIOLATION, VAST } from './constants.ts';
import { makeCut, usesUpperSide } from './cut-layer.ts';
import { abs, affords, type Float, type Int, spend } from './intrinsics.ts';
import { ram, size, state, table } from './memory.ts';
import { recur, runCutHead, runGuessHead, setFeature, sigmoid } from './network.ts';

// What is known of each split at the present point.
/** How far its cut is violated, up to 1; 0 where it is not, and -1 once it has been added. */
const VIOLATION: Int = 0;
/** The weighted slack of its rows. */
const SLACK: Int = 1;
/** The share of its rows that have a dual price. */
const PRICED: Int = 2;
const FRACTION: Int = 3;
export const SPLIT_FEATURES: Int = 4;

/** A scale's output changes nothing within this distance of zero, so exactly 1 is easy to learn. */
export const SCALE_DEAD_ZONE: Float = 0.25;
/** The change in a split's scale for each unit of output beyond that. */
export const SCALE_RATE: Float = 0.25;

/** Fills in a split's slack and priced share. */
function measureRows(split: Int): void {
  const start: Int = table.splitStart[split];
  const end: Int = table.splitStart[split + 1];
  let slack: Float = 0.0;
  let priced: Float = 0.0;
  // @bound size.longestSplit
  for (let k: Int = start; k < end; k++) {
    spend(42);
    const row: Int = table.splitRow[k];
    const variable: Int = size.columns + row;
    const multiplier: Float = table.splitMultiplier[k];
    const side: Float = usesUpperSide(row, multiplier) ? ram.upper[variable] : ram.lower[variable];
    slack += abs(multiplier * (side - ram.value[variable]));
    if (ram.place[variable] >= 0 && ram.reducedCost[ram.place[variable]] !== 0.0) priced += 1.0;
  }
  ram.splitFeature[split * SPLIT_FEATURES + SLACK] = min(slack, 1.0);
  ram.splitFeature[split * SPLIT_FEATURES + PRICED] = priced / (end - start);
}

export function forgetSplits(): void {
  for (let split: Int = 0; split < size.splits; split++) {
    spend(4);
    ram.splitFeature[split * SPLIT_FEATURES + VIOLATION] = 0.0;
  }
}

/** Tries every split at the present point, and scores it by its violation. False if none cuts. */
export function surveySplits(): boolean {
  const { splitFeature, splitScore } = ram;
  let found: boolean = false;
  for (let split: Int = 0; split < size.splits; split++) {
    spend(50);
    const at: Int = split * SPLIT_FEATURES;
    splitScore[split] = -HUGE;
    if (splitFeature[at + VIOLATION] < 0.0) continue;
    splitFeature[at + VIOLATION] = 0.0;
    if (!affords() || state.work > state.allowance) continue;
    measureRows(split);
    // A whole unit of slack puts the point on one side of the split.
    if (splitFeature[at + SLACK] >= 1.0) continue;
    const violation: Float = makeCut(split, 1.0);
    if (!(violation > SMALLEST_VIOLATION)) continue;
    splitFeature[at + VIOLATION] = min(violation, 1.0);
    splitFeature[at + FRACTION] = state.fraction;
    splitScore[split] = violation;
    found = true;
  }
  return found;
}

/** Shows the network the state s of the paper: θ, the bound, the point, and the cuts so far. */
export function observe(): void {
  for (let parameter: Int = 0; parameter < size.parameters; parameter++) {
    setFeature(parameter, ram.parameters[parameter]);
  }
  for (let integer: Int = 0; integer < size.integers; integer++) {
    setFeature(size.parameters + integer, ram.value[table.integerColumn[integer]]);
  }
  for (let split: Int = 0; split < size.splits; split++) {
    const feature: Int = size.parameters + size.integers + split;
    setFeature(feature, ram.splitFeature[split * SPLIT_FEATURES + VIOLATION]);
  }
  setFeature(size.features - 1, state.relaxedCost);
  recur();
}

/**
 * Scores the violated splits. The cut head gives a score and a scale for each split, then a weight
 * for each of a split's features.
 */
export function scoreSplits(): void {
  const { neuron, splitFeature, splitScore } = ram;
  runCutHead();
  for (let split: Int = 0; split < size.splits; split++) {
    spend(8);
    // A stored `HUGE` is rounded, so in an interpreter it no longer equals the constant.
    if (splitScore[split] < -VAST) continue;
    let score: Float = neuron[size.outputAt + split];
    for (let k: Int = 0; k < SPLIT_FEATURES; k++) {
      spend(6);
      score +=
        neuron[size.outputAt + 2 * size.splits + k] * splitFeature[split * SPLIT_FEATURES + k];
    }
    splitScore[split] = score;
  }
}

/** The best-scored split that is still to be added, or -1. */
export function bestSplit(): Int {
  let best: Int = -1;
  let highest: Float = -0.5 * HUGE;
  for (let split: Int = 0; split < size.splits; split++) {
    spend(9);
    if (ram.splitScore[split] > highest) {
      highest = ram.splitScore[split];
      best = split;
    }
  }
  return best;
}

/** What the network multiplies a split's multipliers by. */
export function splitScale(split: Int): Float {
  const output: Float = ram.neuron[size.outputAt + size.splits + split];
  const beyond: Float = output - clamp(output, -SCALE_DEAD_ZONE, SCALE_DEAD_ZONE);
  return max(1.0 + SCALE_RATE * beyond, 0.0);
}

/** Adds a split's cut to the relaxation, if it is violated. */
export function addCut(split: Int, scale: Float): void {
  ram.splitScore[split] = -HUGE;
  if (!(makeCut(split, scale) > SMALLEST_VIOLATION)) return;
  ram.splitFeature[split * SPLIT_FEATURES + VIOLATION] = -1.0;
  state.cuts++;
}

/**
 * Fills in `ram.guess`, from what the network last observed. For a column with two values the output is the odds of the upper one; for
 * any other it is the distance from the relaxation's value.
 */
export function guessIntegers(): void {
  runGuessHead();
  for (let integer: Int = 0; integer < size.integers; integer++) {
    spend(60);
    const column: Int = table.integerColumn[integer];
    const lower: Float = table.columnLower[column];
    const upper: Float = table.columnUpper[column];
    const output: Float = ram.neuron[size.outputAt + size.guessHidden + integer];
    const guess: Float =
      upper - lower === 1.0 ? lower + sigmoid(output) : ram.value[column] + output;
    ram.guess[integer] = clamp(guess, lower, upper);
  }
}
