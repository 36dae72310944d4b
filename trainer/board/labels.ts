/** The plans that the guess head learns from: the firmware's own, given time to settle ties. */
import { integerColumns } from '../../model/board-policy.ts';
import type { BoardController } from '../../model/controller.ts';
import type { Image } from '../../model/image.ts';
import { runStep } from '../../model/kernel.ts';
import { buildImage, type ImageOptions } from '../../model/layout.ts';
import type { Theta } from './workbench.ts';

export interface Instance {
  readonly theta: Theta;
  /** The integer columns of the best plan known, and its cost as a minimization. */
  plan: { readonly integers: readonly number[]; readonly cost: number } | null;
  /** Whether the search for it ran to its end. */
  isSettled: boolean;
}

export function labellingImage(controller: BoardController, options: ImageOptions): Image {
  const image = buildImage(controller, options);
  return { ...image, size: { ...image.size, settlesTies: 1 } };
}

/** Searches for an instance's plan, keeps it unless the old one is cheaper, and gives the work. */
export function label(
  { model, problem }: BoardController,
  image: Image,
  instance: Instance,
): number {
  const { values, objective, work = 0 } = runStep(model, image, instance.theta);
  instance.isSettled = work < image.size.budget;
  if (values === null || objective === null) return work;
  const cost = Math.sign(problem.objectiveScale) * objective;
  if (cost <= (instance.plan?.cost ?? Infinity) + model.gap.absolute) {
    const integers = integerColumns(problem).map(
      (column) => values[problem.columns[column].variable],
    );
    instance.plan = { integers, cost };
  }
  return work;
}
