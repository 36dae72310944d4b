/** Follows the emulator's log of every instruction through the control-flow graph. */
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { entrySymbol } from '../../codegen/printers/c.ts';
import { ToolError } from '../../model/errors.ts';
import type { Assembled } from './assemble.ts';
import { inFolder } from './child.ts';
import { DEFAULT_ADDRESS, runEmulator } from './cortex-m4.ts';
import type { ThumbCode } from './thumb.ts';
import type { BasicBlock, Edge } from './worst-case/assembly.ts';

/** The offset in the code of each instruction run, over all the steps. */
async function loggedOffsets(thumb: ThumbCode, inputs: readonly Float32Array[]): Promise<number[]> {
  return inFolder(async (folder) => {
    const range = `${DEFAULT_ADDRESS}+${thumb.code.length}`;
    const flags = [
      '-singlestep',
      '-d',
      'exec,nochain',
      '-dfilter',
      range,
      '-D',
      folder.file('log'),
    ];
    const emulator = await runEmulator(thumb, { flags });
    try {
      for (const input of inputs) await emulator.step(input);
    } finally {
      await emulator.close();
    }
    const offsets: number[] = [];
    for await (const line of createInterface({ input: createReadStream(folder.file('log')) })) {
      // An instruction is logged when it is about to run, and the emulator may then pause instead.
      if (line.startsWith('Stopped')) offsets.pop();
      const address = /^Trace.*?\/([0-9a-f]+)\//.exec(line)?.[1];
      if (address) offsets.push(parseInt(address, 16) - DEFAULT_ADDRESS);
    }
    return offsets;
  });
}

/**
 * Calls `visit` for each block that the steps run, in order.
 * @throws ToolError where the emulator takes a path that the graph does not have.
 */
export async function trace(
  { graph, offsetOf }: Assembled,
  thumb: ThumbCode,
  inputs: readonly Float32Array[],
  visit: (block: BasicBlock) => void,
): Promise<void> {
  const offsets = await loggedOffsets(thumb, inputs);
  const entryOf = (name: string): BasicBlock | undefined => graph.get(name)?.[0];
  const startOf = (block: BasicBlock | null | undefined): number | undefined => {
    if (!block) return undefined;
    return block.instructions[0] ? offsetOf(block.instructions[0]) : startOf(block.edges[0].to);
  };
  let done = 0;

  function follow(name: string): void {
    let block: BasicBlock | null | undefined = entryOf(name);
    while (block) {
      visit(block);
      const isLogged = block.instructions.every((each) => offsetOf(each) === offsets[done++]);
      const edge: Edge | undefined =
        block.edges.find(
          ({ to, callee }) => startOf(callee ? entryOf(callee) : to) === offsets[done],
        ) ?? block.edges.find(({ to, callee }) => !to && !callee);
      if (!isLogged || !edge) {
        throw new ToolError(
          `The emulator left the control-flow graph of ${name}. Please report this.`,
        );
      }
      if (edge.callee) follow(edge.callee);
      block = edge.to;
    }
  }

  while (done < offsets.length) follow(entrySymbol('step'));
}
