/**
 * C whose assembly shows where each loop is entered, where it turns, and where work is spent.
 * A mark is a volatile `asm` statement that holds only a comment: it takes no instruction, yet the
 * compiler must keep it on exactly the paths where the source has it.
 */
import { valueOf } from '../fold.ts';
import {
  alwaysRunsOut,
  expressionsOf,
  partsOf,
  type Position,
  type Routine,
  type Statement,
} from '../syntax.ts';
import { CPrinter } from './c.ts';
import type { Of } from './printer.ts';

export type Mark = { readonly position: Position } & (
  | { readonly kind: 'enter' }
  /** `entry` numbers the loop's `enter` mark. Only the budget limits a loop whose bound is `null`. */
  | {
      readonly kind: 'turn';
      readonly entry: number;
      readonly bound: number | null;
      readonly isExact: boolean;
    }
  | { readonly kind: 'spend'; readonly work: number }
  /** `step` is about to call these functions. */
  | { readonly kind: 'phase'; readonly name: string }
);

export const MARK_COMMENT = '@ kerf mark';

const lineDirective = ({ file, line }: Position): string => `#line ${line} "${file}"`;

export class MarkedCPrinter extends CPrinter {
  /** Filled by `code()`. A mark's comment gives its index here. */
  readonly marks: Mark[] = [];
  #isInStep = false;

  #mark(mark: Mark): string {
    return `__asm__ volatile __inline__("${MARK_COMMENT} ${this.marks.push(mark) - 1}" ::);`;
  }

  protected override routine(routine: Routine): string[] {
    this.#isInStep = routine.name === 'step';
    const lines = super.routine(routine);
    const end = lineDirective({ ...routine.position, line: routine.lastLine });
    return [lineDirective(routine.position), ...lines.slice(0, -1), end, '}'];
  }

  protected override statement(statement: Statement): string[] {
    const { position } = statement;
    const callees = expressionsOf(statement)
      .flatMap(partsOf)
      .flatMap((part) => (part.kind === 'call' ? [part.name] : []));
    const startsPhase = this.#isInStep && callees.length > 0;
    return [
      ...(startsPhase ? [this.#mark({ kind: 'phase', position, name: callees.join(', ') })] : []),
      lineDirective(position),
      ...super.statement(statement),
      ...(statement.kind === 'spend' ? [this.#spent(statement)] : []),
    ];
  }

  #spent({ value, position }: Of<'spend'>): string {
    return this.#mark({ kind: 'spend', position, work: valueOf(value, this.kernel.sizes) });
  }

  protected override loop(loop: Of<'for'> | Of<'while'>): string[] {
    const { position } = loop;
    const entry = this.marks.length;
    const bound = loop.kind === 'for' ? Math.max(0, valueOf(loop.bound, this.kernel.sizes)) : null;
    const enter = this.#mark({ kind: 'enter', position });
    const turn = this.#mark({ kind: 'turn', position, entry, bound, isExact: alwaysRunsOut(loop) });
    const [head, ...rest] = super.loop(loop);
    return [`${enter} ${head} ${turn}`, ...rest];
  }
}
