/**
 * Example 3.1. The paper cites the problem without printing it; this one fits its description. The
 * relaxation is at (½, 1), and the optimum is -1 at (1, 0).
 */
import { defineModel, instantiate } from '../../model/declare/index.ts';
import { type CutResult, toCutResult } from '../../trainer/paper/cutter.ts';
import { toInstance } from '../../trainer/paper/instance.ts';
import { type Observer, type PaperOptions, trainPaper } from '../../trainer/paper/train.ts';

export const COST = [-1, -2];
export const ROWS = [
  { coefficients: [-4, 4], atMost: 2 },
  { coefficients: [2, 2], atMost: 3 },
  { coefficients: [-8, 4], atMost: 1 },
];

const example = defineModel({
  name: 'example-3.1',
  build(m) {
    const x = m.binary('x', { length: 2 });
    ROWS.forEach(({ coefficients, atMost }, i) => {
      m.require(`row[${i}]`, m.dot(coefficients, x).atMost(atMost));
    });
    m.minimize(m.dot(COST, x));
  },
});

/**
 * The cuts before training, and after each backward pass up to the one that training kept. Only
 * gradients move D here: the start stays the standard normalization.
 */
export async function trainExample(options: PaperOptions): Promise<CutResult[]> {
  const family = instantiate(example);
  const passes: CutResult[] = [];
  const observe: Observer = (_, run) => {
    passes.push(toCutResult(run([toInstance(family.model, [])])[0]));
  };
  const fixed = { rounds: 2, cuts: 1, standardStart: true, observe };
  const { training } = await trainPaper(family, { ...options, ...fixed });
  return passes.slice(0, training.epochs + 1);
}
