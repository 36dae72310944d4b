import type { Command } from 'commander';
import { boardOption, deadlineOption } from '../board-options.ts';

interface Options {
  readonly board: string;
  readonly port: string;
  readonly program?: string;
  readonly deadline?: number;
}

async function run(path: string, { program, ...options }: Options): Promise<void> {
  const { readBoardController } = await import('../../device/board-controller.ts');
  const { describeBuild } = await import('../../device/build-report.ts');
  const { flash } = await import('../../device/flash.ts');
  const { readProgram } = await import('../../device/user-program.ts');
  const { report, selfTests, running } = await flash(readBoardController(path), {
    ...options,
    program: program === undefined ? undefined : readProgram(program),
    onProgress: (line) => console.error(line),
  });
  console.log(describeBuild(report));
  for (const warning of report.warnings) console.error(`warning: ${warning}`);
  console.log(`Flashed. The checksums match, and ${selfTests} self-tests agree with the desktop.`);
  if (running) console.log('The control loop is running.');
  else if (program !== undefined)
    console.log(`${program} runs at boot. It has started no loop yet.`);
  else console.log('No loop is running. Add --program FILE.js to start one at boot.');
}

export function register(program: Command): void {
  program
    .command('flash')
    .description('store a controller on an Espruino board, and test it there')
    .argument('<controller>', 'the file that "kerf train" wrote')
    .addOption(boardOption().makeOptionMandatory())
    .requiredOption('--port <port>', 'a serial device, DEVICE@BAUD, or tcp://HOST:PORT')
    .option('--program <file>', 'your JavaScript that starts the loop, to run at every boot')
    .addOption(deadlineOption('choose the largest budget whose worst case takes at most this'))
    .action(run);
}
