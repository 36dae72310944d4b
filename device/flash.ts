/**
 * Stores a controller on an Espruino board. `require('kerf')` finds only the entry file, which is
 * erased first and written last, after the checksums and the self-test. Wherever this stops, the
 * board has the old controller, none, or the new one.
 */
import { z } from 'zod';
import { STORAGE_NAMES } from '../codegen/boards/espruino.ts';
import type { BoardController } from '../model/controller.ts';
import { ToolError } from '../model/errors.ts';
import { openKernel } from '../model/kernel.ts';
import { Agreement } from './agreement.ts';
import { BOARDS, findBoard } from './boards.ts';
import type { BuildReport } from './build-report.ts';
import { assemble } from './build.ts';
import { loadEspruinoTools } from './espruino-tools.ts';
import { knownCases } from './hil-cases.ts';
import { Link, printable } from './link/link.ts';
import { ask, attach, LOAD_SECONDS } from './port.ts';
import { storedBytes } from './sizes.ts';
import { erase, makeRoom, readStart, roomWithout, writeVerified } from './storage.ts';
import { formatCount } from './units.ts';

export interface FlashOptions {
  readonly board: string;
  readonly port: string;
  /** The user's JavaScript, to run at every boot. */
  readonly program?: string;
  /** In seconds. */
  readonly deadline?: number;
  readonly onProgress?: (line: string) => void;
}

export interface Flashed {
  readonly report: BuildReport;
  readonly selfTests: number;
  /** Whether the board's boot code has started the loop. */
  readonly running: boolean;
}

type Files = ReadonlyMap<string, Buffer>;

/** The first with `E.toFlatString`, the newest function that the module needs. */
const OLDEST_VERSION = '2v18';
const SELF_TESTS = 4;

const PROGRAM_FILE = 'kerf.main.js';
const BOOT_FILE = '.bootcde';
/** Espruino runs this one in place of the other, where it exists. */
const OVERRIDING_BOOT_FILE = '.bootrst';
const BOOT_CODE = `eval(require("Storage").read("${PROGRAM_FILE}"))`;

const IS_LOADED = `Modules.getCached().indexOf("${STORAGE_NAMES.module}")>=0`;

async function identify(link: Link, expected: string): Promise<string> {
  const schema = z.tuple([z.string(), z.string()]);
  const found = await ask(link, schema, 'return[process.env.BOARD,process.version]');
  const [board, version] = found.map(printable);
  if (board !== expected) {
    const advice = BOARDS.some(({ name }) => name === board)
      ? `Give --board ${board}.`
      : 'Kerf does not know that board: run "kerf build --target espruino" and upload its files.';
    throw new ToolError(`${link.name} is a ${board}, not a ${expected}. ${advice}`);
  }
  const { versionToFloat } = loadEspruinoTools();
  if (versionToFloat(version) >= versionToFloat(OLDEST_VERSION))
    return `${board} with Espruino ${version}`;
  throw new ToolError(
    `${link.name} runs Espruino ${version}. Update it to ${OLDEST_VERSION} or later.`,
  );
}

async function checkBootIsFree(link: Link): Promise<void> {
  for (const name of [BOOT_FILE, OVERRIDING_BOOT_FILE]) {
    const code = await readStart(link, name, BOOT_CODE.length + 1);
    if (code === null || (name === BOOT_FILE && code === BOOT_CODE)) continue;
    throw new ToolError(
      `${link.name} has a boot program of your own in ${name}, which Kerf never replaces. Call ` +
        `kerf.start there and leave out --program, or run require("Storage").erase("${name}") first.`,
    );
  }
}

async function checkRoom(link: Link, needed: number, replaced: readonly string[]): Promise<void> {
  const room = await roomWithout(link, replaced);
  if (needed <= room) return;
  throw new ToolError(
    `The Storage of ${link.name} is too full: the controller needs ${formatCount(needed)} bytes, ` +
      `and ${formatCount(room)} are free. Nothing was changed. Erase some of your files there, ` +
      'or train a smaller controller.',
  );
}

/** Ends the old controller for good. Its code runs from the files that are about to go. */
async function retire(link: Link, replaced: readonly string[]): Promise<void> {
  await erase(
    link,
    replaced.filter((name) => name === BOOT_FILE || name === STORAGE_NAMES.entry),
  );
  if (await link.evaluate(`return ${IS_LOADED}`)) await link.evaluate('load()');
  // A state saved with save() brings the module back.
  await link.evaluate(
    `if(${IS_LOADED}){var k=require("${STORAGE_NAMES.module}");if(k.running)k.stop();Modules.removeAllCached()}`,
    LOAD_SECONDS,
  );
  await erase(link, replaced);
}

async function selfTest(link: Link, controller: BoardController): Promise<void> {
  const engine = await attach(link, controller, STORAGE_NAMES.module);
  const desktop = openKernel(controller, { budget: engine.about.budget });
  const agreement = new Agreement(controller.model);
  for (const parameters of knownCases(controller, SELF_TESTS)) {
    await agreement.add(
      parameters,
      await engine.solve(parameters),
      await desktop.solve(parameters),
    );
  }
  const failures = agreement.failures();
  if (failures.length > 0) throw new ToolError(`The self-test failed. ${failures.join(' ')}`);
}

/** Boots the board, and tells whether that starts the loop. */
async function boot(link: Link, hasProgram: boolean): Promise<boolean> {
  link.takeError();
  await link.evaluate('load()');
  const code = `return ${IS_LOADED}&&require("${STORAGE_NAMES.module}").running===true`;
  const running = await ask(link, z.boolean(), code, LOAD_SECONDS);
  const error = link.takeError();
  if (running || !hasProgram || error === null) return running;
  throw new ToolError(`The controller is stored, but your program fails at boot: ${error}`);
}

async function install(
  link: Link,
  controller: BoardController,
  files: Files,
  say: (line: string) => void,
): Promise<void> {
  const commits: readonly string[] = [STORAGE_NAMES.entry, BOOT_FILE];
  const write = async (wanted: (name: string) => boolean): Promise<void> => {
    for (const [name, contents] of files) {
      if (!wanted(name)) continue;
      say(`Writing ${name} (${formatCount(contents.length)} bytes)`);
      await writeVerified(link, name, contents);
    }
  };
  await write((name) => !commits.includes(name));
  say('Running the self-test');
  await selfTest(link, controller);
  await write((name) => commits.includes(name));
}

export async function flash(controller: BoardController, options: FlashOptions): Promise<Flashed> {
  const { port, program, deadline, onProgress = (): void => {} } = options;
  const board = findBoard(options.board);
  const { report, files: built } = await assemble(controller, {
    target: 'espruino',
    board: board.name,
    deadline,
  });
  const files = new Map([...built].filter(([name]) => report.stored.includes(name)));
  if (program !== undefined) {
    files.set(PROGRAM_FILE, Buffer.from(program)).set(BOOT_FILE, Buffer.from(BOOT_CODE));
  }
  const replaced = [...new Set([...Object.values(STORAGE_NAMES), ...files.keys()])];
  const needed = storedBytes([...files.values()].map(({ length }) => length));

  const link = await Link.open(port, board.baud);
  try {
    onProgress(`Found a ${await identify(link, board.name)}`);
    if (program !== undefined) await checkBootIsFree(link);
    await checkRoom(link, needed, replaced);
    try {
      await retire(link, replaced);
      await makeRoom(link, needed);
      await install(link, controller, files, onProgress);
    } catch (error) {
      if (!(error instanceof ToolError)) throw error;
      throw new ToolError(
        `${error.message}\nNo half-written controller will run. Run "kerf flash" again.`,
      );
    }
    return { report, selfTests: SELF_TESTS, running: await boot(link, program !== undefined) };
  } finally {
    await link.close();
  }
}
