import { describe, expect, it } from 'vitest';
import { openEngine } from '../device/engines/index.ts';
import { stress } from '../model/testing/stress.ts';
import { hasTool } from './tools.ts';

const DAY = 24 * 3600 * 1000;

// The workspace is one struct, within which the address sanitizer sees nothing; `checked` does.
const SANITIZED = {
  checked: true,
  flags: ['-O0', '-fsanitize=address,undefined,float-cast-overflow', '-fno-sanitize-recover=all'],
};

describe.skipIf(!hasTool('gcc'))('the emitted C under the sanitizers', () => {
  it('gives no report and no unsound result on random families', { timeout: DAY }, async () => {
    const open = (controller) => openEngine('c', controller, SANITIZED);
    const tally = await stress({ open, controllers: 1, steps: 50 }, 400);
    expect(tally['optimal, ample budget']).toBeGreaterThan(0);
  });
});
