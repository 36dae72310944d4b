/** Options that several commands share, and parsers for their values. */
import { InvalidArgumentError, Option } from 'commander';

export function wholeNumber(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    const value = /^[\d.]/.test(text) ? Number(text.replaceAll('_', '')) : NaN;
    if (Number.isInteger(value) && value >= lowest && value <= highest) return value;
    throw new InvalidArgumentError(`Give a whole number from ${lowest} to ${highest}.`);
  };
}

export function engineOption(): Option {
  return new Option('--on <engine>', 'where the steps run (default: desktop)')
    .choices(['desktop', 'js', 'lua', 'c', 'cortex-m4'])
    .conflicts('port');
}

export function portOption(): Option {
  return new Option('--port <port>', 'a flashed board: a serial device, or tcp://HOST:PORT');
}
