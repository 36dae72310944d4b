/** How the budget that the guess leaves is shared out, to find a better plan and to prove it. */
import { HUGE, VAST } from './constants.ts';
import { dive } from './dive.ts';
import { abs, type Float, type Int, truncate } from './intrinsics.ts';
import { size, state } from './memory.ts';
import { improve } from './neighbourhood.ts';
import { allowedGap, hasPlan } from './plan.ts';
import { explore } from './tree.ts';

// Each is a share of the budget that is left when its turn comes.
const DIVE_SHARE: Float = 0.98;
const NEIGHBOURHOOD_SHARE: Float = 0.5;
const HOPEFUL_SHARE: Float = 0.5;

function allow(share: Float): void {
  const left: Int = size.budget - state.work;
  state.allowance = state.work + truncate(share * left);
}

/** Searches until the plan is proven or the budget ends, and gives the best bound then known. */
export function search(cutBound: Float): Float {
  let bound: Float = cutBound;
  if (size.integers > 0 && bound < state.cutoff && (size.dives > 0 || !hasPlan())) {
    allow(DIVE_SHARE);
    dive();
  }
  if (size.usesNetwork > 0 && size.improves > 0) {
    allow(NEIGHBOURHOOD_SHARE);
    improve(bound);
  }
  // The cuts often leave no gap. A search that hopes so prunes every node that costs more.
  if (size.hopes > 0 && bound < state.cutoff && abs(bound) < VAST) {
    allow(HOPEFUL_SHARE);
    bound = explore(bound, bound + allowedGap(bound));
  }
  if (bound < state.cutoff) {
    state.allowance = size.budget;
    bound = explore(bound, HUGE);
  }
  if (size.tieBudget > 0 && bound >= state.cutoff && hasPlan()) {
    state.allowance = size.tieBudget;
    bound = explore(bound, HUGE);
  }
  return bound;
}
