/** Fixes the firmware to one controller: its sizes, its tables, and only the code that it runs. */
import { foldBlock, type Facts, type Sizes, valueOf } from './fold.ts';
import { estimateUse } from './passes/heat.ts';
import { prepayLoops } from './passes/prepay.ts';
import {
  INTEGER_RANGES,
  layOut,
  narrowestStorage,
  PUBLIC_ARRAYS,
  type Table,
  type Workspace,
} from './storage.ts';
import { checkSubset } from './subset/check.ts';
import { readFirmware } from './subset/source.ts';
import {
  type Commented,
  ENTRY_POINTS,
  expressionsIn,
  type Program,
  type Routine,
  type Scalar,
} from './syntax.ts';

/** An `Image`, for whatever names `memory.ts` declares. */
export interface Contents {
  readonly size: Sizes;
  readonly table: Readonly<Record<string, ArrayLike<number>>>;
  readonly ram: Readonly<Record<string, number>>;
}

export interface Constant extends Commented {
  readonly name: string;
  readonly type: Scalar;
  readonly value: number;
}

export interface Kernel {
  /** Every size, printed or not. */
  readonly sizes: Sizes;
  readonly usedSizes: readonly Constant[];
  readonly constants: readonly Constant[];
  readonly tables: readonly Table[];
  readonly workspace: Workspace;
  /** Each after all that it calls. */
  readonly routines: readonly Routine[];
}

/** The routines that are still reached after folding, and each name that they use, as `kind name`. */
function keepReached(routines: readonly Routine[], facts: Facts): [Routine[], Set<string>] {
  const used = new Set([
    ...ENTRY_POINTS.map((name) => `call ${name}`),
    ...PUBLIC_ARRAYS.map((name) => `ram ${name}`),
  ]);
  const reached: Routine[] = [];
  for (const routine of routines.toReversed()) {
    if (!used.has(`call ${routine.name}`)) continue;
    const body = foldBlock(routine.body, facts);
    reached.unshift({ ...routine, body });
    for (const part of expressionsIn(body)) {
      if ('name' in part) used.add(`${part.kind} ${part.name}`);
    }
  }
  return [reached, used];
}

let firmware: Program | undefined;

export function specialize(contents: Contents, program?: Program): Kernel {
  const { memory, constants, routines } = program ?? (firmware ??= checkSubset(readFirmware()));
  const sizes = contents.size;
  const tables = memory.table.map((member): Table => {
    const values = Array.from(contents.table[member.name]);
    const storage = member.storage === 'Float32' ? member.storage : narrowestStorage(values);
    return { ...member, storage, values };
  });
  const [reached, used] = keepReached(routines, {
    sizes,
    rangeOf: (group, name) => {
      const member = (group === 'ram' ? memory.ram : tables).find((each) => each.name === name);
      return member && INTEGER_RANGES.get(member.storage);
    },
  });
  const onlyUsed = <T extends { name: string }>(kind: string, all: readonly T[]): T[] =>
    all.filter(({ name }) => used.has(`${kind} ${name}`));
  const kept = { ...memory, ram: onlyUsed('ram', memory.ram) };
  return {
    sizes,
    usedSizes: onlyUsed('size', memory.size).map(({ name, comments }) => ({
      name,
      comments,
      type: 'Int',
      value: sizes[name],
    })),
    constants: onlyUsed('constant', constants).map(({ name, comments, value }) => ({
      name,
      comments,
      type: value.type as Scalar,
      value: valueOf(value, sizes),
    })),
    tables: onlyUsed('table', tables),
    workspace: layOut(kept, contents.ram, estimateUse(reached, sizes, 'ram').scattered),
    routines: prepayLoops(reached),
  };
}
