/**
 * The instances that the network learns from, with their best plans. Few θ are hard, and they decide
 * the worst step; so each epoch tries the network on fresh ones and keeps those that it finds hard.
 * The plans are the firmware's own, given a large budget and told to settle ties.
 */
import { integerColumns } from '../../model/board-policy.ts';
import type { BoardController } from '../../model/controller.ts';
import type { Image } from '../../model/image.ts';
import { runStep } from '../../model/kernel.ts';
import { buildImage } from '../../model/layout.ts';
import type { Random } from '../../model/random.ts';
import type { Step } from '../../model/step.ts';
import type { Recipe } from './recipe.ts';
import type { Source } from './states.ts';
import { isProven } from './validation.ts';
import type { Theta } from './workbench.ts';

export interface Lesson {
  readonly theta: Theta;
  /** The integer columns of the best plan found; `null` where none was. */
  readonly plan: readonly number[] | null;
}

/** θ are drawn and ranked this many at a time. */
const CHUNK = 100;
/** Of each chunk, the share that took most work is kept, and a share of the rest at random. */
const HARD_SHARE = 0.1;
const EASY_SHARE = 0.08;
/** Drawing a θ and handling its step take about as long as this much work. */
const OVERHEAD = 50_000;

export class Lessons {
  readonly all: Lesson[] = [];
  private readonly source: Source;
  private readonly recipe: Recipe;
  private readonly random: Random;

  constructor(source: Source, recipe: Recipe, random: Random) {
    this.source = source;
    this.recipe = recipe;
    this.random = random;
  }

  /** Adds an epoch's worth. Until the network has been trained, the splits work without it. */
  gather(controller: BoardController, isTrained: boolean): void {
    const { model, problem } = controller;
    const cutsFrom = isTrained ? 'learned' : 'mined';
    const trial = buildImage(controller, { cutsFrom });
    const thorough = buildImage(controller, { cutsFrom, budget: this.recipe.labelBudget });
    const labelling = { ...thorough, size: { ...thorough.size, settlesTies: 1 } };
    const variables = integerColumns(problem).map((column) => problem.columns[column].variable);

    let spent = 0;
    const run = (image: Image, theta: Theta): Step => {
      const step = runStep(model, image, theta);
      spent += OVERHEAD + (step.work ?? 0);
      return step;
    };
    while (spent < this.recipe.workPerEpoch) {
      const { given } = this.source;
      const fresh = given
        ? given.slice(this.all.length, this.all.length + 1)
        : this.drawHard((theta) => run(trial, theta), isTrained ? EASY_SHARE : 1);
      if (fresh.length === 0) return;
      for (const theta of fresh) {
        const { values } = run(labelling, theta);
        this.all.push({ theta, plan: values && variables.map((variable) => values[variable]) });
      }
    }
  }

  private drawHard(solve: (theta: Theta) => Step, easyShare: number): Theta[] {
    // A closed loop has solved its states already.
    const steps = new Map<Theta, Step>();
    const solveOnce = (theta: Theta): Step => {
      const step = steps.get(theta) ?? solve(theta);
      steps.set(theta, step);
      return step;
    };
    return this.source
      .draw(CHUNK, solveOnce)
      .map((theta) => ({ theta, step: solveOnce(theta) }))
      .sort((a, b) => (b.step.work ?? 0) - (a.step.work ?? 0))
      .filter(
        ({ step }, rank) =>
          rank < HARD_SHARE * CHUNK || !isProven(step) || this.random.chance(easyShare),
      )
      .map(({ theta }) => theta);
  }
}
