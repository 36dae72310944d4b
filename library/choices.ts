/** The words that each option takes, in the library and on the command line alike. */
export const CHOICES = {
  on: ['desktop', 'js', 'lua', 'c', 'cortex-m4'],
  cutsFrom: ['learned', 'standard', 'mined', 'none'],
  preset: ['board', 'paper'],
  splits: ['single', 'learned'],
  norm: ['1', '2', 'inf'],
  backend: ['auto', 'native', 'wasm', 'cpu'],
} as const;

export type Choice<Name extends keyof typeof CHOICES> = (typeof CHOICES)[Name][number];
