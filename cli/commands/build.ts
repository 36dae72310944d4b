import { type Command, Option } from 'commander';
import type { BuildOptions } from '../../device/build.ts';
import { boardOption, deadlineOption } from '../board-options.ts';
import { wholeNumber } from '../options.ts';

async function run(
  path: string,
  { mhz, ...options }: BuildOptions & { mhz?: number },
): Promise<void> {
  const { readBoardController } = await import('../../device/board-controller.ts');
  const { build } = await import('../../device/build.ts');
  const { describeBuild } = await import('../../device/build-report.ts');
  const controller = readBoardController(path);
  const report = await build(controller, { ...options, megahertz: mhz, keep: [path] });
  console.log(`Wrote ${report.files.join(', ')} and report.json to ${options.out}`);
  console.log(describeBuild(report));
  for (const warning of report.warnings) console.error(`warning: ${warning}`);
}

export function register(program: Command): void {
  program
    .command('build')
    .description('write a controller as a program for a board, with its control loop')
    .argument('<controller>', 'the file that "kerf train" wrote')
    .addOption(
      new Option('--target <target>', 'what to write')
        .choices(['espruino', 'js', 'lua', 'c'])
        .makeOptionMandatory(),
    )
    .requiredOption('--out <folder>', 'where to write it')
    .addOption(boardOption())
    .addOption(deadlineOption('choose the largest budget whose worst case takes at most this'))
    .option('--mhz <clock>', "the chip's clock (default: the board's)", wholeNumber(1, 10_000))
    .action(run);
}
