/** The closed loop: the plant on this machine, the controller on any engine. */
import { setImmediate } from 'node:timers/promises';
import { type ControlModel, firstParameters, nextParameters } from '../model/plant.ts';
import type { Engine, Step } from '../model/step.ts';
import type { Scenario } from './scenario.ts';

/** One period of the loop. */
export interface Tick {
  readonly index: number;
  /** The true θ, before the step and after it. */
  readonly parameters: readonly number[];
  readonly next: readonly number[];
  readonly step: Step;
}

/** `forecast` turns the true θ into the one that the controller sees. */
export async function* closedLoop(
  model: ControlModel,
  engine: Engine,
  { steps, signals }: Scenario,
  forecast: (truth: readonly number[]) => readonly number[],
): AsyncGenerator<Tick> {
  let parameters = firstParameters(model, signals);
  for (let index = 0; index < steps; index++) {
    const step = await engine.solve(forecast(parameters));
    const next = nextParameters(model, signals, index + 1, parameters, step.values);
    yield { index, parameters, next, step };
    parameters = next;
    // The desktop engine never waits, so Ctrl-C would not be heard without this pause.
    await setImmediate();
  }
}
