/** Trains the paper preset: sections 2 and 4 of the paper. */
import { setImmediate } from 'node:timers/promises';
import { FORMAT_VERSION, type PaperController } from '../../model/controller.ts';
import type { Family } from '../../model/model.ts';
import { type Random, seededRandom } from '../../model/random.ts';
import { loadTensorFlow } from '../backend.ts';
import type { TrainOptions } from '../options.ts';
import { gatherData } from './data.ts';
import type { Episode } from './episode.ts';
import type { Instance } from './instance.ts';
import { Learner } from './learner.ts';
import { checkSize } from './limits.ts';
import { mineSplits } from './mine.ts';
import { firstWeights, Network, type PerWeight } from './network.ts';
import { type Design, designPolicy, runPolicy } from './policy.ts';
import { storePolicy } from './stored.ts';

const BATCH = 10;
const FIRST_RATE = 0.05;
/** The rate is halved after this many steps, a third after twice as many, and so on. */
const DECAY_STEPS = 100;
/** Without `epochs`, as many as make this many steps, within the limit below. */
const DEFAULT_STEPS = 300;
const MAX_DEFAULT_EPOCHS = 80;
/** Training stops after this many epochs with no better validation loss. */
const PATIENCE = 25;

/** Called before the first epoch and after each, with a way to run the policy as it then is. */
export type Observer = (epoch: number, run: (instances: Instance[]) => Episode[]) => void;

interface Session {
  readonly network: Network;
  readonly design: Design;
  readonly training: Instance[];
  readonly validation: Instance[];
  readonly random: Random;
}

/** Loss (3) in the model's units. */
function meanLoss(episodes: readonly Episode[]): number {
  const losses = episodes.flatMap(({ instance, losses }) =>
    losses.map((loss) => loss * Math.abs(instance.costScale)),
  );
  return losses.reduce((sum, loss) => sum + loss, 0) / episodes.length;
}

/** Gives the weights with the best validation loss, and the epoch that they are from. */
async function descend(
  { network, design, training, validation, random }: Session,
  { epochs: asked, onProgress }: TrainOptions,
  observe?: Observer,
): Promise<{ weights: PerWeight<Float32Array>; epoch: number }> {
  const run = (instances: Instance[]): Episode[] => runPolicy(network, design, instances);
  const batches = Math.ceil(training.length / BATCH);
  const epochs = asked ?? Math.min(MAX_DEFAULT_EPOCHS, Math.ceil(DEFAULT_STEPS / batches));
  const first = { weights: network.values(), epoch: 0 };
  observe?.(0, run);
  if (epochs * batches * design.rounds * design.cuts === 0) return first;

  let best = { ...first, loss: meanLoss(run(validation)) };
  const learner = new Learner(network, design, random);
  try {
    for (let epoch = 1; epoch <= Math.min(epochs, best.epoch + PATIENCE); epoch++) {
      const order = random.shuffled(training);
      for (let batch = 0; batch < batches; batch++) {
        const steps = (epoch - 1) * batches + batch;
        const detail = `epoch ${epoch}, best validation loss ${best.loss.toPrecision(4)}`;
        onProgress?.({ phase: 'training', done: steps / (epochs * batches), detail });
        // Lets timers and signals through.
        await setImmediate();
        const rate = FIRST_RATE / (1 + steps / DECAY_STEPS);
        learner.step(order.slice(batch * BATCH, (batch + 1) * BATCH), rate);
      }
      const loss = meanLoss(run(validation));
      if (loss < best.loss) best = { weights: network.values(), epoch, loss };
      observe?.(epoch, run);
    }
  } finally {
    learner.dispose();
  }
  return best;
}

export async function trainPaper(
  family: Family,
  options: TrainOptions,
  observe?: Observer,
): Promise<PaperController> {
  const { model } = family;
  const { rounds = 2, cuts = 5, norm = '1', splits = 'single', seed = 1, onProgress } = options;
  checkSize(model, rounds, cuts);
  onProgress?.({ phase: 'solving relaxations', done: 0 });
  const backend = await loadTensorFlow(options.backend);
  const random = seededRandom(seed);
  const data = await gatherData(family, options, random);
  const mined = splits === 'learned' ? mineSplits(data.training) : [];
  const design = designPolicy(model, { rounds, cuts, norm, mined });
  const network = new Network(design, firstWeights(design, seed));
  try {
    const { weights, epoch } = await descend(
      { network, design, ...data, random },
      options,
      observe,
    );
    const detail =
      data.training.length > 0
        ? `kept epoch ${epoch}`
        : 'no instance has a fractional relaxation, so there is nothing to learn';
    onProgress?.({ phase: 'training', done: 1, detail });
    return {
      format: 'kerf-controller',
      version: FORMAT_VERSION,
      preset: 'paper',
      model,
      rounds,
      cuts,
      training: { seed, epochs: epoch, backend },
      policy: storePolicy(design, weights, seed),
    };
  } finally {
    network.dispose();
  }
}
