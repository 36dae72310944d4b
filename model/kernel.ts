/** The firmware, run as it is in Node: the `desktop` engine. */
import { VAST } from '../firmware/constants.ts';
import { ram, size, state, table } from '../firmware/memory.ts';
import { step } from '../firmware/step.ts';
import type { BoardController } from './controller.ts';
import type { Image } from './image.ts';
import { buildImage, type ImageOptions } from './layout.ts';
import { elementCount, type Model } from './model.ts';
import type { Problem } from './problem.ts';
import { type Cut, type Engine, STATUSES, type Step } from './step.ts';

const workspaces = new WeakMap<Image, typeof ram>();
let current: Image | undefined;

function allocate(image: Image): typeof ram {
  const arrays = Object.entries(ram).map(([name, array]) => {
    const Type = array.constructor as new (length: number) => typeof array;
    return [name, new Type(image.ram[name as keyof typeof ram])];
  });
  return Object.fromEntries(arrays) as typeof ram;
}

/** Makes the firmware's memory that of one image, until the next call. */
export function bind(image: Image): void {
  if (image === current) return;
  const workspace = workspaces.get(image) ?? allocate(image);
  workspaces.set(image, workspace);
  Object.assign(size, image.size);
  Object.assign(table, image.table);
  Object.assign(ram, workspace);
  current = image;
}

/** θ as every engine gets it. Rounding must not make an illegal value legal, so those become NaN. */
export function toSingle(model: Model, parameters: readonly number[]): Float32Array {
  const single = new Float32Array(elementCount(model.parameters));
  let index = 0;
  for (const { lower, upper, integer } of model.parameters) {
    for (let element = 0; element < lower.length; element++, index++) {
      const value = parameters[index];
      const isLegal = value >= lower[element] && value <= upper[element];
      single[index] = isLegal && (!integer || Number.isInteger(value)) ? value : NaN;
    }
  }
  return single;
}

/** What `step` leaves in the workspace. */
export interface RawStep {
  readonly status: number;
  readonly objective: number;
  readonly bound: number;
  readonly cutBound: number;
  readonly pivots: number;
  readonly work: number;
  readonly values: ArrayLike<number>;
  readonly action: ArrayLike<number>;
}

function toList(numbers: ArrayLike<number>, length: number): number[] {
  const list: number[] = [];
  // Adding zero turns -0 into 0.
  for (let index = 0; index < length; index++) list.push(numbers[index] + 0);
  return list;
}

export function decodeStep(model: Model, raw: RawStep): Step {
  const finite = (cost: number): number | null => (Math.abs(cost) < VAST ? cost + 0 : null);
  const status = STATUSES[raw.status];
  const hasPlan = status === 'optimal' || status === 'feasible';
  return {
    status,
    objective: finite(raw.objective),
    bound: finite(raw.bound),
    cutBound: finite(raw.cutBound),
    values: hasPlan ? toList(raw.values, elementCount(model.variables)) : null,
    action: toList(raw.action, model.control?.actions.length ?? 0),
    pivots: raw.pivots,
    work: raw.work,
  };
}

/** The cuts of the last step, in the model's variables. */
function readCuts(problem: Problem): Cut[] {
  return Array.from({ length: state.cuts }, (_, cut) => {
    const coefficients = Array<number>(size.values).fill(0);
    problem.columns.forEach(({ variable, scale }, column) => {
      coefficients[variable] = ram.cutEntry[cut * size.columns + column] / scale;
    });
    return { coefficients, atMost: ram.upper[size.columns + size.rows + cut] };
  });
}

/** One step on an image. */
export function runStep(model: Model, image: Image, parameters: readonly number[]): Step {
  bind(image);
  ram.parameters.set(toSingle(model, parameters));
  step();
  const { status, objective, bound, cutBound, pivots, work } = state;
  const { values, action } = ram;
  return decodeStep(model, { status, objective, bound, cutBound, pivots, work, values, action });
}

export function openKernel(
  controller: BoardController,
  options: ImageOptions & { readonly showCuts?: boolean } = {},
): Engine {
  const image = buildImage(controller, options);
  return {
    solve(parameters: readonly number[]): Promise<Step> {
      const result = runStep(controller.model, image, parameters);
      if (!options.showCuts) return Promise.resolve(result);
      const cuts = result.status === 'bad-input' ? [] : readCuts(controller.problem);
      return Promise.resolve({ ...result, cuts });
    },
    close: (): Promise<void> => Promise.resolve(),
  };
}
