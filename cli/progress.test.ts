import { PassThrough } from 'node:stream';
import { expect, it } from 'vitest';
import { withProgress } from './progress.ts';

/** What a task of so many seconds shows, when it reports ten times a second. */
async function shown(seconds: number, isTTY: boolean) {
  const stream = Object.assign(new PassThrough(), { isTTY, columns: 80 });
  let tenths = 0;
  const task = async (report) => {
    for (tenths = 0; tenths < 10 * seconds; tenths++) {
      const done = tenths / (10 * seconds);
      report({ phase: done < 0.5 ? 'mining' : 'training', done });
    }
  };
  await withProgress(task, stream, () => 100 * tenths);
  return String(stream.read() ?? '');
}

it('logs a few plain lines, each with the time left', async () => {
  expect((await shown(64, false)).split('\n')).toEqual([
    '3%, about 1 min 2 s left: mining',
    '26%, about 47 s left: mining',
    '50%, about 32 s left: training',
    '73%, about 17 s left: training',
    '96%, about 2 s left: training',
    '',
  ]);
});

it('draws a bar on a terminal, and leaves its cursor and wrapping on', async () => {
  const text = await shown(64, true);
  expect(text).toMatch(/█░+ 3%, about 1 min 2 s left: mining/);
  expect(text).not.toMatch(/\[\?(25|7)l/);
});

it('shows nothing for quick work', async () => {
  expect(await shown(1, false)).toBe('');
  expect(await shown(1, true)).toBe('');
});
