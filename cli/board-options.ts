/** Options that `build`, `flash` and `hil` share. */
import { InvalidArgumentError, Option } from 'commander';
import { type Board, BOARDS } from '../device/boards.ts';

const UNITS_PER_SECOND: Readonly<Record<string, number>> = { s: 1, ms: 1e3, us: 1e6, µs: 1e6 };
const BOARD_NAMES = BOARDS.map(({ name }) => name).join(', ');

function parseBoard(text: string): Board['name'] {
  const board = BOARDS.find(({ name }) => name === text.toUpperCase());
  if (!board) throw new InvalidArgumentError(`Give one of ${BOARD_NAMES}.`);
  return board.name;
}

function parseSeconds(text: string): number {
  const [, amount, unit = 'ms'] = /^([\d.]+(?:e-?\d+)?) ?(s|ms|us|µs)?$/.exec(text) ?? [];
  const seconds = Number(amount) / UNITS_PER_SECOND[unit];
  if (seconds > 0 && Number.isFinite(seconds)) return seconds;
  throw new InvalidArgumentError('Give a time above zero, such as 10ms or 0.5s.');
}

export function boardOption(): Option {
  return new Option('--board <name>', `one of ${BOARD_NAMES}`).argParser(parseBoard);
}

/** Its value is in seconds. */
export function deadlineOption(meaning: string): Option {
  return new Option('--deadline <time>', `${meaning}: 10ms, 0.5s; a bare number is ms`).argParser(
    parseSeconds,
  );
}
