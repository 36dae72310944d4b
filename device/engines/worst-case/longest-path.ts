/**
 * The most instructions that any run can take, as a linear program over how often each edge of the
 * control-flow graph is taken (implicit path enumeration). docs/worst-case.md has the argument.
 */
import type { Mark } from '../../../codegen/printers/c-marked.ts';
import { type ProgramRow, solveProgram } from '../../../model/highs.ts';
import { type BasicBlock, calleesOf, type Edge, type Graph, notUnderstood } from './assembly.ts';

export interface LongestPath {
  readonly instructions: number;
  /** How often each block runs on that path, which no input need be able to take. */
  readonly counts: ReadonlyMap<BasicBlock, number>;
}

/** A hundred times the solver's tolerance, so that its rounding cannot lower the bound. */
const SOLVER_MARGIN = 1e-6;

type Sum = Map<number, number>;

function add<Key>(sums: Map<Key, Sum>, key: Key, column: number, coefficient: number): void {
  const sum = sums.get(key) ?? new Map<number, number>();
  sums.set(key, sum.set(column, (sum.get(column) ?? 0) + coefficient));
}

function edgesFrom(graph: Graph, entry: string): (Edge & { readonly from: BasicBlock })[] {
  const names = new Set([entry]);
  const blocksOf = (name: string): readonly BasicBlock[] => graph.get(name) ?? [];
  for (const name of names) for (const callee of calleesOf(blocksOf(name))) names.add(callee);
  return [...names]
    .flatMap(blocksOf)
    .flatMap((from) => from.edges.map((edge) => ({ ...edge, from })));
}

/** Each block is left as often as it is entered, and the entry's first block once more. */
function flowRows(graph: Graph, entry: string, edges: ReturnType<typeof edgesFrom>): ProgramRow[] {
  const sums = new Map<BasicBlock | undefined, Sum>();
  edges.forEach(({ from, to, callee }, column) => {
    add(sums, from, column, 1);
    if (to) add(sums, to, column, -1);
    if (callee) add(sums, graph.get(callee)?.[0], column, -1);
  });
  return [...sums].map(([block, sum]) => {
    const side = block === graph.get(entry)?.[0] ? 1 : 0;
    return { terms: [...sum], lower: side, upper: side };
  });
}

/** A loop turns at most `bound` times for each entry, and all that is spent fits in `mostWork`. */
function limitRows(
  marks: readonly Mark[],
  blocks: readonly BasicBlock[],
  mostWork: number,
): ProgramRow[] {
  const loops = new Map(
    marks.flatMap((mark) => (mark.kind === 'turn' ? [[mark.entry, mark]] : [])),
  );
  const sums = new Map<number | 'work', Sum>();
  blocks.forEach((block, column) => {
    for (const index of block.marks) {
      const mark = marks[index];
      const bound = loops.get(index)?.bound ?? null;
      if (mark.kind === 'spend') add(sums, 'work', column, mark.work);
      if (mark.kind === 'turn' && mark.bound !== null) add(sums, mark.entry, column, 1);
      if (bound !== null) add(sums, index, column, -bound);
    }
  });
  return [...sums].map(([key, sum]) => ({
    terms: [...sum],
    lower: key !== 'work' && loops.get(key)?.isExact ? 0 : -Infinity,
    upper: key === 'work' ? mostWork : 0,
  }));
}

export async function longestPath(
  graph: Graph,
  entry: string,
  marks: readonly Mark[],
  mostWork: number,
): Promise<LongestPath> {
  const edges = edgesFrom(graph, entry);
  const blocks = edges.map(({ from }) => from);
  const solution = await solveProgram({
    columns: blocks.map(({ instructions }) => ({
      lower: 0,
      upper: Infinity,
      cost: -instructions.length,
      integer: false,
    })),
    rows: [...flowRows(graph, entry, edges), ...limitRows(marks, blocks, mostWork)],
    offset: 0,
  });
  if (solution.status !== 'optimal') {
    throw notUnderstood(
      solution.status === 'unbounded' ? 'a cycle with no bound' : 'no path to its end',
    );
  }
  const counts = new Map<BasicBlock, number>();
  blocks.forEach((block, column) =>
    counts.set(block, (counts.get(block) ?? 0) + solution.values[column]),
  );
  return { instructions: Math.ceil(-solution.objective * (1 + SOLVER_MARGIN)), counts };
}
