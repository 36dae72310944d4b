import type { Controller } from '../model/controller.ts';
import { InputError } from '../model/errors.ts';
import { toSingle } from '../model/kernel.ts';
import { elementNames, type Family, type Model } from '../model/model.ts';
import { trainBoard } from './board/train.ts';
import type { TrainOptions } from './options.ts';
import { trainPaper } from './paper/train.ts';

function checkInstances(model: Model, use: string, thetas: TrainOptions['data']): void {
  if (thetas?.length === 0) throw new InputError(`The ${use} data has no instances.`);
  thetas?.forEach((theta, index) => {
    const illegal = toSingle(model, theta).findIndex(Number.isNaN);
    if (illegal < 0) return;
    throw new InputError(
      `Instance ${index + 1} of the ${use} data: ${elementNames(model.parameters)[illegal]} is ` +
        `${theta[illegal]}, which its declaration does not allow. Remove the instance or widen the range.`,
    );
  });
}

export async function train(family: Family, options: TrainOptions = {}): Promise<Controller> {
  checkInstances(family.model, 'training', options.data);
  checkInstances(family.model, 'validation', options.validation);
  return options.preset === 'paper' ? trainPaper(family, options) : trainBoard(family, options);
}
