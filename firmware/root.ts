/** The paper's algorithm: solve the relaxation, then R rounds of K cuts. */
import { HUGE, WHOLENESS } from './constants.ts';
import { resetDomain } from './domain.ts';
import { fillInstance } from './instance.ts';
import { affords, type Int } from './intrinsics.ts';
import { size, state } from './memory.ts';
import { resetNetwork } from './network.ts';
import { forgetPlan } from './plan.ts';
import {
  addCut,
  bestSplit,
  forgetSplits,
  observe,
  scoreSplits,
  splitScale,
  surveySplits,
} from './policy.ts';
import { chooseBranch } from './tree.ts';
import { PRUNED, solve, SOLVED } from './simplex.ts';
import { resetBasis } from './tableau.ts';

/** Sets the workspace up for the θ in it, which must be legal, and solves the relaxation. */
export function relax(): Int {
  state.allowance = size.rootBudget;
  state.cuts = 0;
  state.skipsWholeRows = 0;
  const isOpen: boolean = fillInstance();
  resetBasis();
  resetDomain();
  forgetPlan();
  forgetSplits();
  if (size.usesNetwork > 0) resetNetwork();
  return isOpen ? solve(HUGE) : PRUNED;
}

export function isWhole(): boolean {
  return chooseBranch(WHOLENESS) < 0;
}

function addBestCuts(): void {
  if (size.usesNetwork > 0) {
    observe();
    scoreSplits();
  }
  for (let cut: Int = 0; cut < size.cutsPerRound; cut++) {
    const split: Int = bestSplit();
    if (split < 0 || !affords()) break;
    addCut(split, size.usesNetwork > 0 ? splitScale(split) : 1.0);
  }
}

/** Runs the rounds on a solved relaxation, and gives the outcome of the last solve. */
export function cutRounds(): Int {
  let outcome: Int = SOLVED;
  for (let round: Int = 0; round < size.rounds; round++) {
    if (outcome !== SOLVED || !affords() || isWhole() || !surveySplits()) break;
    addBestCuts();
    outcome = solve(HUGE);
  }
  return outcome;
}
