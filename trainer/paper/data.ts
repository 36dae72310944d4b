/** The training and validation sets of the paper preset. */
import { solveExactly } from '../../model/exact.ts';
import type { Family, Model } from '../../model/model.ts';
import type { Random } from '../../model/random.ts';
import { isLegal } from '../../model/verify.ts';
import type { TrainOptions } from '../options.ts';
import { unboundedError } from './engine.ts';
import { type Instance, toInstance } from './instance.ts';
import { solveRelaxation } from './relaxation.ts';
import { fractionScores, splitDirections } from './splits.ts';

type Parameters = readonly number[];

/** Twice the paper's largest sets. */
const DRAWN = { training: 100, validation: 50 };
/** A sampler gets this many tries for each instance that it has to give. */
const TRIES = 10;
/** Without a validation set, one instance in this many is held out for it. */
const HOLD_OUT = 5;

/** The instance, where it has something to teach: a relaxation that is feasible and fractional. */
async function toUseful(model: Model, θ: Parameters): Promise<Instance[]> {
  if (!isLegal(model, θ)) return [];
  const { status } = await solveExactly(model, θ, { relaxed: true });
  if (status === 'unbounded') throw unboundedError();
  if (status === 'infeasible') return [];
  const instance = toInstance(model, θ);
  const { point } = solveRelaxation(instance, instance.cost);
  const scores = fractionScores(splitDirections(instance.columns, []), point);
  return scores.some(Number.isFinite) ? [instance] : [];
}

async function select(model: Model, given: readonly Parameters[]): Promise<Instance[]> {
  const instances: Instance[] = [];
  for (const θ of given) instances.push(...(await toUseful(model, θ)));
  return instances;
}

async function draw(family: Family, count: number, random: Random): Promise<Instance[]> {
  const instances: Instance[] = [];
  const seen = new Set<string>();
  for (let tries = 0; tries < TRIES * count && instances.length < count; tries++) {
    const θ = family.sample(random);
    if (!seen.has(String(θ))) instances.push(...(await toUseful(family.model, θ)));
    seen.add(String(θ));
  }
  return instances;
}

export async function gatherData(
  family: Family,
  { data, validation }: TrainOptions,
  random: Random,
): Promise<{ training: Instance[]; validation: Instance[] }> {
  const { model } = family;
  let training = await (data ? select(model, data) : draw(family, DRAWN.training, random));
  let held: Instance[];
  if (validation) held = await select(model, validation);
  else if (!data) held = await draw(family, DRAWN.validation, random);
  else {
    training = random.shuffled(training);
    held = training.splice(0, Math.floor(training.length / HOLD_OUT));
  }
  return { training, validation: held.length > 0 ? held : training };
}
