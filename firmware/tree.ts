/** Depth-first branch and bound within the present bounds, steered by the network's guess. */
import { clamp, floor, max, min, nearestWhole } from './arithmetic.ts';
import { rebuildBasis } from './basis.ts';
import { provenBound } from './certificate.ts';
import { FIRST, HUGE, LAST, SUREST, TIE_TOLERANCE, WHOLENESS } from './constants.ts';
import { narrow, propagate, undoTo } from './domain.ts';
import { abs, affords, type Float, type Int, spend } from './intrinsics.ts';
import { followLinks } from './links.ts';
import { ram, size, state, table } from './memory.ts';
import { offerPlan, tieBand } from './plan.ts';
import { PRUNED, solve, SOLVED } from './simplex.ts';

/** The lowest goes first. After the surest guesses, backtracking revisits the doubtful ones first. */
function rank(integer: Int, distance: Float): Float {
  if (size.branching === FIRST) return integer;
  if (size.branching === LAST) return -integer;
  if (size.branching !== SUREST || size.usesNetwork === 0) return -distance;
  return abs(ram.guess[integer] - nearestWhole(ram.guess[integer]));
}

/** Which integer to branch on, among those further than `wholeness` from whole; or -1. */
export function chooseBranch(wholeness: Float): Int {
  let best: Int = -1;
  let lowest: Float = HUGE;
  for (let integer: Int = 0; integer < size.integers; integer++) {
    spend(14);
    const column: Int = table.integerColumn[integer];
    if (ram.lower[column] === ram.upper[column]) continue;
    spend(40);
    const value: Float = clamp(ram.value[column], ram.lower[column], ram.upper[column]);
    const distance: Float = abs(value - nearestWhole(value));
    if (!(distance > wholeness)) continue;
    spend(30);
    const own: Float = rank(integer, distance);
    if (best < 0 || own < lowest) {
      lowest = own;
      best = integer;
    }
  }
  return best;
}

export function takeSide(column: Int, below: Float, side: Int): void {
  if (side > 0) narrow(column, below + 1.0, ram.upper[column]);
  else narrow(column, ram.lower[column], below);
}

/** Splits the node on an integer, and enters the side that the guess favours. */
function branch(integer: Int): void {
  const column: Int = table.integerColumn[integer];
  const below: Float = floor(ram.value[column]);
  const favoured: Float = size.usesNetwork > 0 ? ram.guess[integer] : ram.value[column];
  const side: Int = favoured > below + 0.5 ? 1 : -1;
  ram.branchHeight[state.depth] = state.height;
  ram.branchAt[state.depth] = below;
  ram.branchPending[state.depth] = -side;
  state.depth++;
  takeSide(column, below, side);
}

/** Enters the deepest side that is still to visit. False where there is none. */
function backtrack(): boolean {
  for (let level: Int = 0; level < size.trail; level++) {
    spend(14);
    if (state.depth === 0) break;
    const top: Int = state.depth - 1;
    const side: Int = ram.branchPending[top];
    if (side !== 0) {
      const column: Int = ram.trailColumn[ram.branchHeight[top]];
      undoTo(ram.branchHeight[top]);
      ram.branchPending[top] = 0;
      takeSide(column, ram.branchAt[top], side);
      return true;
    }
    state.depth = top;
  }
  return false;
}

/** Solves within the present bounds, as `solve` does, once their consequences are drawn. */
export function solveNode(cutoff: Float): Int {
  state.proven = HUGE;
  if (!propagate()) return PRUNED;
  followLinks();
  return solve(cutoff);
}

/** Whether a solved node is of no more use to the tie rule. */
function losesTies(): boolean {
  let tie: Float = 0.0;
  for (let column: Int = 0; column < size.columns; column++) {
    spend(6);
    tie += table.tieCost[column] * ram.value[column];
  }
  return state.relaxedCost >= state.planCost - tieBand() && tie > state.planTie - TIE_TOLERANCE;
}

/** Solves the present node. Gives the integer to branch on, or -1 with its bound in `state.proven`. */
function visit(cutoff: Float, settlesTies: boolean): Int {
  const outcome: Int = solveNode(cutoff);
  if (outcome === PRUNED) return -1;
  let integer: Int = -1;
  if (outcome === SOLVED && !(settlesTies && losesTies())) {
    integer = chooseBranch(WHOLENESS);
    // Where rounding the point breaks a row, even a tiny fraction is worth a branch.
    if (integer < 0 && !offerPlan()) integer = chooseBranch(0.0);
  }
  if (integer >= 0 && state.height < size.trail) return integer;
  state.proven = provenBound();
  return -1;
}

/**
 * Looks for plans below `target` until `state.allowance` is spent, and undoes every narrowing. Gives
 * a bound on the plans within the bounds that it started from: `known`, unless it got to the end.
 * Where `known` proves the plan already, it looks for an equal one that the tie rule prefers.
 */
export function explore(known: Float, target: Float): Float {
  const settlesTies: boolean = known >= state.cutoff;
  let bound: Float = known;
  let leastLeaf: Float = HUGE;
  let isSecondTry: boolean = false;
  state.depth = 0;
  while (affords()) {
    spend(120);
    if (state.work > state.allowance || (known >= state.cutoff && !settlesTies)) break;
    const cutoff: Float = settlesTies ? state.planCost + tieBand() : min(target, state.cutoff);
    const integer: Int = visit(cutoff, settlesTies);
    if (integer >= 0) {
      branch(integer);
    } else if (
      max(state.proven, known) < min(min(target, state.cutoff), leastLeaf) &&
      !isSecondTry
    ) {
      // The leaf would leave the proof open. Drift is the usual cause, so it gets a second try.
      rebuildBasis();
      isSecondTry = true;
    } else {
      leastLeaf = min(leastLeaf, state.proven);
      isSecondTry = false;
      if (!backtrack()) {
        bound = max(known, leastLeaf);
        break;
      }
    }
  }
  undoTo(0);
  return bound;
}
