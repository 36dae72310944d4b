import { describe, expect, it } from 'vitest';
import { checkSmall, stepOf } from '../testing/small-kernel.ts';
import { checkSubset } from './check.ts';
import { readFirmware } from './source.ts';

const BUMP = 'function bump(): Int { state.limit++; return 1; }';

describe('the subset', () => {
  it('holds the firmware', () => {
    expect(checkSubset(readFirmware()).routines.map(({ name }) => name)).toContain('step');
  });

  it.each([
    ['const list: Int = [1];', 'no objects'],
    ['const text: Int = "a";', 'no objects'],
    ['const f: Int = () => 1;', 'closures'],
    ['const a: Int = new Float32Array(3);', 'no objects'],
    ['const a: Float = Math.sqrt(2.0);', '`Math` is not part of the firmware'],
    ['const a = 1;', 'Annotate'],
    ['const a: number = 1;', 'Annotate'],
    ['let a: Int;', 'first value'],
    ['var a: Int = 1;', '`const` or `let`'],
    ['const a: Int = 1.5;', 'Use truncate()'],
    ['const a: Int = 1e3;', 'Use truncate()'],
    ['ram.values[0.0] = 1;', 'Use truncate()'],
    ['const a: Float = 1 / 2;', 'dividing an Int by an Int'],
    ['state.limit /= 2;', 'not allowed on Int'],
    ['const a: Int = 5 % 2;', '`%` is not allowed'],
    ['const a: Int = 5 >> 1;', '`>>` is not allowed'],
    ['const a: Int = 2147483648;', 'too large'],
    ['const a: Float = 1e39;', 'range of single precision'],
    ['const a: Int = state.limit++;', 'not in the subset'],
    ['if (state.limit) return;', 'where boolean is needed'],
    ['table.real[0] = 1.0;', 'read-only'],
    ['size.count = 1;', 'read-only'],
    ['state.nothing = 1;', 'no `state.nothing`'],
    ['const a: Int = ram.values.length;', 'have members'],
    ['const { limit } = state;', 'taken apart'],
    ['for (let i: Int = 0; i < 3; i++) i = 0;', 'loop counters'],
    ['for (let i: Int = 0; i <= 3; i++) {}', 'Write the loop as'],
    ['for (let i: Int = 0; i < 3; i += 2) {}', 'Write the loop as'],
    ['for (let i: Int = 0; i < state.limit; i++) {}', '@bound'],
    ['for (let i: Int = state.limit; i < 3; i++) {}', '@bound'],
    ['/* @bound state.limit */ for (let i: Int = 0; i < state.limit; i++) {}', 'constant'],
    ['/* @bound size.typo */ for (let i: Int = 0; i < state.limit; i++) {}', 'size.typo'],
    ['while (state.limit > 0) { spend(1); }', 'while (affords())'],
    ['while (affords()) { state.limit++; }', 'spend'],
    ['do {} while (affords());', 'not in the subset'],
    ['spend(state.limit);', 'build-time constant'],
    ['state.work -= 1;', 'Only step() assigns'],
    ['state.work = 0;', 'Only step() assigns'],
    ['step();', 'Recursion'],
    ['state.limit += bump();', 'order'],
    ['ram.flag[state.limit] = bump();', 'order'],
    ['const a: Int = bump() + state.limit;', 'order'],
  ])('refuses %s', (statement, message) => {
    const check = () => checkSmall(`${BUMP}\n${stepOf(`\n\n${statement}\n`)}`);
    expect(check).toThrow(message);
    expect(check).toThrow(/^firmware\/step\.ts:4: /);
  });

  it('quotes the line, with a caret under the cause', () => {
    expect(() => checkSmall(stepOf('\nconst a: Int = 0.5;\n'))).toThrow(
      'const a: Int = 0.5;\n               ^',
    );
  });

  it('refuses spending before the counter is cleared', () => {
    const source = 'export function step(): void { spend(1); state.work = 0; }';
    expect(() => checkSmall(source)).toThrow('before the budget is used');
  });

  it('refuses a variable at the top of a module', () => {
    expect(() => checkSmall(`let n: Int = 0; ${stepOf('state.limit = n;')}`)).toThrow('`state`');
  });

  it('leaves alone what no entry point reaches', () => {
    const { routines } = checkSmall(`export function list() { return []; } ${stepOf('')}`);
    expect(routines.map(({ name }) => name)).not.toContain('list');
  });

  it('tells apart private functions of one name, and points into the right module', () => {
    const source = `import { other } from './other.ts'; function own(): void {} ${stepOf('own(); other();')}`;
    const other = 'function own(): void {}\nexport function other(): void { own(); }';
    const names = checkSmall(source, { 'other.ts': other }).routines.map(({ name }) => name);
    expect(names).toEqual(expect.arrayContaining(['own', 'own_']));
    expect(() => checkSmall(source, { 'other.ts': other.replace('own();', 'other();') })).toThrow(
      'firmware/other.ts:2: Recursion',
    );
  });
});
