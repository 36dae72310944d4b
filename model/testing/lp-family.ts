import type { Family } from '../model.ts';
import { parametrize } from '../mps/parametrize.ts';
import { parseLp } from '../mps/read-lp.ts';
import { mixingSampler } from '../mps/sampler.ts';
import { boxOf } from '../ranges.ts';

/** A family from the LP text of its instances: a short way to write a model in a test. */
export function lpFamily(...texts: string[]): Family {
  const files = texts.map((text, index) => parseLp(`${index}.lp`, text));
  const { model, instances } = parametrize('test', files);
  return { model, sample: mixingSampler(instances, boxOf(model.parameters)) };
}
