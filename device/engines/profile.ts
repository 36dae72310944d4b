/** Where a step's instructions go on the emulated Cortex-M4, beside the work that it is charged. */
import { overshoots } from '../../codegen/overshoot.ts';
import { type Kernel, specialize } from '../../codegen/specialize.ts';
import { describePosition, type Position, statementsIn } from '../../codegen/syntax.ts';
import type { BoardController } from '../../model/controller.ts';
import { toSingle } from '../../model/kernel.ts';
import { buildImage, type ImageOptions } from '../../model/layout.ts';
import { assemble, type Assembled } from './assemble.ts';
import { describeCode, worstCase } from './thumb.ts';
import { trace } from './trace.ts';
import type { BasicBlock } from './worst-case/assembly.ts';

/** For one step. */
export interface Share {
  readonly name: string;
  instructions: number;
  work: number;
  /** How often a loop turned. */
  turns: number;
}

/** Each list holds the dearest first. Code counts where it was written, even if it was inlined. */
export interface Profile {
  readonly instructions: number;
  readonly work: number;
  /** Without the functions that they call. */
  readonly functions: readonly Share[];
  /** Each loop without those inside it, and each function without its loops. */
  readonly loops: readonly Share[];
}

class Tally {
  readonly #shares = new Map<string, Share>();

  of(name: string): Share {
    const share = this.#shares.get(name) ?? { name, instructions: 0, work: 0, turns: 0 };
    this.#shares.set(name, share);
    return share;
  }

  sorted(): Share[] {
    return [...this.#shares.values()].sort((a, b) => b.instructions - a.instructions);
  }
}

/** The function and the innermost loop that a line is in. */
function placeOf({ routines }: Kernel, { file, line }: Position): [routine: string, loop: string] {
  const holds = (part: { position: Position; lastLine: number }): boolean =>
    part.position.file === file && part.position.line <= line && line <= part.lastLine;
  const routine = routines.find(holds);
  if (!routine) return [file, file];
  const loop = statementsIn(routine.body).findLast(
    (each) => (each.kind === 'for' || each.kind === 'while') && holds(each),
  );
  return [routine.name, loop ? `${routine.name} ${describePosition(loop.position)}` : routine.name];
}

function summarize(
  kernel: Kernel,
  { marks }: Assembled,
  counts: ReadonlyMap<BasicBlock, number>,
): Profile {
  const [functions, loops, whole] = [new Tally(), new Tally(), new Tally().of('')];
  const sharesAt = (position: Position): Share[] => {
    const [routine, loop] = placeOf(kernel, position);
    return [whole, functions.of(routine), loops.of(loop)];
  };
  for (const [block, count] of counts) {
    for (const { position } of block.instructions) {
      for (const share of sharesAt(position)) share.instructions += count;
    }
    for (const mark of block.marks.map((index) => marks[index])) {
      for (const share of sharesAt(mark.position)) {
        if (mark.kind === 'spend') share.work += count * mark.work;
        if (mark.kind === 'turn') share.turns += count;
      }
    }
  }
  const { instructions, work } = whole;
  return { instructions, work, functions: functions.sorted(), loops: loops.sorted() };
}

export async function profileKernel(
  kernel: Kernel,
  inputs: readonly Float32Array[],
): Promise<Profile & { readonly phases: readonly Share[] }> {
  const assembled = await assemble(kernel);
  const counts = new Map<BasicBlock, number>();
  const phases = new Tally();
  const weight = 1 / inputs.length;
  let phase = phases.of('step');
  await trace(assembled, describeCode(kernel, assembled), inputs, (block) => {
    counts.set(block, (counts.get(block) ?? 0) + weight);
    for (const mark of block.marks.map((index) => assembled.marks[index])) {
      if (mark.kind === 'phase') phase = phases.of(mark.name);
      if (mark.kind === 'spend') phase.work += weight * mark.work;
    }
    phase.instructions += weight * block.instructions.length;
  });
  return { ...summarize(kernel, assembled, counts), phases: phases.sorted() };
}

/**
 * The mean over the instances. A phase is a call that `step` makes, with all that runs under it.
 * Every instruction is logged, which takes a second or two for each million.
 */
export function profileSteps(
  controller: BoardController,
  instances: readonly (readonly number[])[],
  options: ImageOptions = {},
): ReturnType<typeof profileKernel> {
  const inputs = instances.map((parameters) => toSingle(controller.model, parameters));
  return profileKernel(specialize(buildImage(controller, options)), inputs);
}

/** The path that gives `worstCaseInstructions`, and what each function may spend past the budget. */
export async function profileWorstCase(
  controller: BoardController,
  options: ImageOptions = {},
): Promise<Profile & { readonly overshoots: ReadonlyMap<string, number> }> {
  const kernel = specialize(buildImage(controller, options));
  const assembled = await assemble(kernel);
  const { counts } = await worstCase(kernel, assembled, kernel.sizes.budget);
  return { ...summarize(kernel, assembled, counts), overshoots: overshoots(kernel) };
}
