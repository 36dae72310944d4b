/** Sets a step's budget from the work that validation instances take. */
import type { BoardController } from '../../model/controller.ts';
import { runStep } from '../../model/kernel.ts';
import { buildImage } from '../../model/layout.ts';
import { isProven } from './validation.ts';
import type { Theta } from './workbench.ts';

/** A default budget fills one of these periods, in milliseconds, at 64 million instructions a second. */
const PERIODS = [2.5, 5, 10, 25, 50, 100, 150, 250, 500, 1000];
const INSTRUCTIONS_PER_MILLISECOND = 64_000;
/** The rest of the period is for the pivot under way when the budget ends, and for the result. */
const USABLE_SHARE = 0.9;
const BUDGETS = PERIODS.map((period) =>
  Math.round(USABLE_SHARE * period * INSTRUCTIONS_PER_MILLISECOND),
);

export const LARGEST_DEFAULT_BUDGET = BUDGETS[BUDGETS.length - 1];

/** The share of validation instances that may go unproven. */
const UNPROVEN_SHARE = 0.005;

/** The smallest of the default budgets within which nearly all that can be proven is. */
export function chooseBudget(
  controller: BoardController,
  thetas: readonly Theta[],
  onProgress: (done: number) => void,
): number {
  const image = buildImage(controller, { budget: LARGEST_DEFAULT_BUDGET });
  const allowed = Math.floor(UNPROVEN_SHARE * thetas.length);
  const works: number[] = [];
  let exhausted = 0;
  for (const theta of thetas) {
    const step = runStep(controller.model, image, theta);
    works.push(step.work ?? 0);
    onProgress(works.length / thetas.length);
    if (!isProven(step) && (step.work ?? 0) >= LARGEST_DEFAULT_BUDGET && ++exhausted > allowed)
      break;
  }
  const fits = (budget: number): boolean => works.filter((work) => work > budget).length <= allowed;
  return BUDGETS.find(fits) ?? LARGEST_DEFAULT_BUDGET;
}
