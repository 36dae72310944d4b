/** The Espruino boards that Kerf knows. The figures are from Espruino 2v29's board definitions. */
import { InputError } from '../model/errors.ts';

export interface Board {
  /** As the board gives it in `process.env.BOARD`. */
  readonly name: string;
  /** `null` where it depends on the computer. */
  readonly megahertz: number | null;
  /** The JavaScript heap, which also holds the workspace. `null` where it grows on demand. */
  readonly ramBytes: number | null;
  readonly storageBytes: number;
  /** Where Thumb code runs from; `null` on a chip that is not a Cortex-M4F. */
  readonly nativeFrom: 'storage' | 'ram' | null;
  /** The speed of its console on a serial line. */
  readonly baud: number;
}

/** Espruino's heap is a fixed number of blocks. Their size grows with the bits of a reference. */
export const BLOCK_BYTES = { smallHeap: 13, largeHeap: 14 } as const;

function board(
  name: string,
  megahertz: number | null,
  ramBytes: number | null,
  storageKibibytes: number,
  nativeFrom: Board['nativeFrom'],
  baud = 9600,
): Board {
  return { name, megahertz, ramBytes, storageBytes: storageKibibytes * 1024, nativeFrom, baud };
}

export const BOARDS: readonly Board[] = [
  board('PICO_R1_3', 84, 5100 * BLOCK_BYTES.smallHeap, 48, 'storage'),
  board('ESPRUINOWIFI', 100, 8190 * BLOCK_BYTES.smallHeap, 64, 'storage'),
  board('PUCKJS', 64, 2630 * BLOCK_BYTES.smallHeap, 40, 'storage'),
  board('JOLTJS', 64, 12000 * BLOCK_BYTES.largeHeap, 400, 'storage'),
  board('BANGLEJS2', 64, 12000 * BLOCK_BYTES.largeHeap, 8192, 'ram'),
  board('STM32F405RG', 168, 5450 * BLOCK_BYTES.smallHeap, 128, 'storage'),
  board('ESP32', 240, 16383 * BLOCK_BYTES.largeHeap, 896, null, 115200),
  board('LINUX', null, null, 256, null),
];

export function findBoard(name: string): Board {
  const found = BOARDS.find((candidate) => candidate.name === name);
  if (found) return found;
  const names = BOARDS.map((candidate) => candidate.name).join(', ');
  throw new InputError(`There is no board ${JSON.stringify(name)}. Give one of ${names}.`);
}
