/** Programs at the edges of what each pass may change, and whether it is to change them. */
import { type Changes, stepOf } from './small-kernel.ts';

export interface PassCase {
  readonly name: string;
  readonly applies: boolean;
  readonly source: string;
  readonly changes: Changes;
}

const loopCase = (name: string, applies: boolean, limits: string, body = ''): PassCase => ({
  name,
  applies,
  changes: { size: { budget: 20 } },
  source: `function lower(): void { state.limit--; }
    function isRich(): boolean { return affords(); }
    ${stepOf(`
      let n: Int = truncate(ram.parameters[0]);
      state.limit = n;
      ram.values[0] = 0;
      // @bound 12
      for (let i: Int = ${limits}; i++) { spend(7); ${body} ram.values[0] += 1; }`)}`,
});

export const LOOPS = [
  loopCase('constant limits', true, '2; i < size.count'),
  loopCase('limits that may be crossed', true, '2; i < n'),
  loopCase('a continue', true, '0; i < state.limit', 'if (i === 1) continue; spend(1);'),
  loopCase('a break', false, '0; i < n', 'if (i === 1) break;'),
  loopCase('a return', false, '0; i < n', 'if (i === 1) return;'),
  loopCase('a limit that it lowers', false, '0; i < n', 'n--;'),
  loopCase('a limit that a callee lowers', false, '0; i < state.limit', 'lower();'),
  loopCase('a limit that holds the counter', false, '0; i < n - i'),
  loopCase('a callee that asks the budget', false, '0; i < n', 'if (!isRich()) continue;'),
];

const QUAD = [0, 1, 2, 3]
  .map((k) => (k > 0 ? ` + ${k}` : ''))
  .map((plus) => `table.whole[at${plus}] * ram.end[k${plus}]`)
  .join(' + ');

const quadCase = (name: string, applies: boolean, edit: [string, string] = ['', '']): PassCase => ({
  name,
  applies,
  changes: {
    table: {
      whole: Int32Array.of(5, 1, 4, 1, -128, 127, 3, -7, 11, -128, -1, 90, 2, 6, 9, 8),
      byte: Int32Array.of(4, 4, 0),
    },
  },
  source: stepOf(`
    for (let j: Int = 0; j < 12; j++) ram.end[j] = truncate(ram.parameters[0]) * 400 * (j - 6) - j;
    ram.end[1] = -32768;
    let total: Int = 0;
    let at: Int = table.byte[truncate(ram.parameters[1])];
    for (let quad: Int = 0; quad < 2; quad++) {
      const k: Int = 4 * quad;
      total += ${QUAD};
      at += 4;
    }
    ram.values[0] = total;`).replace(...edit),
});

export const QUADS = [
  quadCase('aligned indices', true),
  quadCase('a stride of three', false, ['at += 4', 'at += 3']),
  quadCase('inputs that start anywhere', false, ['4 * quad', '4 * quad + quad']),
  quadCase('a loop from one', false, ['quad: Int = 0', 'quad: Int = 1']),
  quadCase('a turn that is skipped', false, ['const k', 'if (quad === 0) continue; const k']),
  quadCase('inputs that change', false, ['at += 4;', 'at += 4; ram.end[5] = 3;']),
  quadCase('a gap in the run', false, ['k + 3', 'k + 4']),
  quadCase('a table that is read elsewhere', false, ['= total;', '= total + table.whole[at - 3];']),
];

const tableCase = (name: string, applies: boolean, pattern: readonly number[]): PassCase => ({
  name,
  applies,
  changes: {
    size: { values: 60 },
    table: { real: Float32Array.from({ length: 60 }, (_, k) => pattern[k % pattern.length]) },
  },
  source: stepOf('for (let k: Int = 0; k < 60; k++) ram.values[k] = -table.real[59 - k];'),
});

export const TABLES = [
  tableCase('one value', true, [-0.1]),
  tableCase('both zeros', true, [0, -0]),
  tableCase('a few values', true, [1, NaN, -Infinity, 0.1, 1e-45]),
  tableCase('few repeats', false, [...Array(50).keys()]),
];
