export type Backend = 'auto' | 'native' | 'wasm' | 'cpu';

export interface Progress {
  readonly phase: string;
  /** The share of the whole training that is done, from 0 to 1. */
  readonly done: number;
  readonly detail?: string;
}

/** Every option has a default, which may depend on the preset and the size of the model. */
export interface TrainOptions {
  readonly preset?: 'board' | 'paper';
  /** θ to train on, in place of the family's sampler. */
  readonly data?: readonly (readonly number[])[];
  readonly validation?: readonly (readonly number[])[];
  readonly rounds?: number;
  readonly cuts?: number;
  /** For the paper preset. */
  readonly splits?: 'single' | 'learned';
  readonly norm?: '1' | '2' | 'inf';
  /** For the board preset: the work that a step may spend, in place of the one found from data. */
  readonly budget?: number;
  readonly epochs?: number;
  readonly seed?: number;
  readonly backend?: Backend;
  readonly onProgress?: (progress: Progress) => void;
}
