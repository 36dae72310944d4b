import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

it("runs the manual's example, which prints what the manual says", () => {
  const manual = readFileSync(new URL('../../docs/layers.md', import.meta.url), 'utf8');
  const [, example, printed] = /```js\n(.*?)```\s+```text\n(.*?)```/s.exec(manual);
  const script = example.replace('kerf-mpc/layers', new URL('index.ts', import.meta.url).href);
  const args = ['--import', 'tsx', '--input-type=module', '--eval', script];
  expect(execFileSync(process.execPath, args, { encoding: 'utf8' })).toBe(printed);
});
