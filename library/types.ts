/** What a program gives to the library, and what it gets back. */
import type { Named } from '../model/model.ts';
import type { Result } from '../model/step.ts';
import type { TrainOptions as TrainerOptions } from '../trainer/options.ts';
import type { Choice } from './choices.ts';

/** A value for each parameter, by its name. `null` stands for a reading that failed. */
export type Instance = Readonly<Record<string, number | null | readonly (number | null)[]>>;

export interface TrainOptions extends Omit<TrainerOptions, 'data' | 'validation'> {
  /** Changes to the model's settings. */
  readonly settings?: Readonly<Record<string, string | number | boolean>>;
  /** Instances to train on in place of the model's sampler, or the path of their file. */
  readonly data?: string | readonly Instance[];
  readonly validation?: string | readonly Instance[];
}

export interface EngineOptions {
  /** Where the steps run. By default `desktop`. */
  readonly on?: Choice<'on'>;
  /** A flashed board: a serial device, or `tcp://HOST:PORT`. */
  readonly port?: string;
  /** By default `learned`. */
  readonly cutsFrom?: Choice<'cutsFrom'>;
  /** The work that a step may spend, in place of the controller's own budget. */
  readonly budget?: number;
}

export interface SolveOptions extends EngineOptions {
  /** Adds the cuts to each result. */
  readonly showCuts?: boolean;
}

/** A controller that is ready to run, for a loop of your own. */
export interface Solver {
  solve(instance: Instance): Promise<Result>;
  /** Ends the engine's process, or frees the port. */
  close(): Promise<void>;
}

export interface SimulatedStep {
  readonly step: number;
  readonly steps: number;
  /** The true values, whatever the forecast's error. */
  readonly parameters: Named;
  readonly result: Result;
}

export interface SimulateOptions extends EngineOptions {
  /** The path of a CSV file to write, with a row per step. */
  readonly trace?: string;
  /** The path of an HTML page to write. */
  readonly report?: string;
  /** The deviation of the forecast's error, as a share (0 to 1) of each signal's mean size. */
  readonly forecastError?: number;
  /** Seeds that error. By default 0. */
  readonly seed?: number;
  /** States to start from, in place of the model's. */
  readonly initial?: Readonly<Record<string, number | readonly number[]>>;
  readonly onStep?: (step: SimulatedStep) => void;
  readonly onWarning?: (message: string) => void;
}

export interface BuildOptions {
  readonly target: 'espruino' | 'js' | 'lua' | 'c';
  /** The folder to write to. */
  readonly out: string;
  readonly board?: string;
  /** Seconds that the worst step may take. The budget is chosen to fit. */
  readonly deadline?: number;
  /** The chip's clock, where it is not the board's. */
  readonly megahertz?: number;
}
