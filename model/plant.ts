/** The plant as its model describes it: θ at the start of a closed loop, and from step to step. */
import { evaluate } from './affine.ts';
import type { Control, Model, Signals } from './model.ts';

export type ControlModel = Model & { readonly control: Control };

export function hasControl(model: Model): model is ControlModel {
  return model.control !== null;
}

/** The next values of a signal from `step` on, padded with its last. */
function forecast(signal: readonly number[], step: number, length: number): number[] {
  return Array.from({ length }, (_, ahead) => signal[Math.min(step + ahead, signal.length - 1)]);
}

export function firstParameters(model: ControlModel, signals: Signals): number[] {
  return model.parameters.flatMap(({ name, length }, index) => {
    const source = model.control.sources[index];
    return source.kind === 'forecast' ? forecast(signals[name], 0, length ?? 1) : source.initial;
  });
}

/**
 * θ at `step`, given the true θ of the step before and its plan (`null` applies the safe action).
 * A state saturates at the ends of its declared range, as a real store does.
 */
export function nextParameters(
  model: ControlModel,
  signals: Signals,
  step: number,
  parameters: readonly number[],
  values: readonly number[] | null,
): number[] {
  const known = [...parameters, ...(values ?? model.control.safe)];
  return model.parameters.flatMap(({ name, length, lower, upper, integer }, index) => {
    const source = model.control.sources[index];
    if (source.kind === 'forecast') return forecast(signals[name], step, length ?? 1);
    return source.next.map((form, element) => {
      const value = evaluate(form, known);
      return Math.min(
        Math.max(integer ? Math.round(value) : value, lower[element]),
        upper[element],
      );
    });
  });
}
