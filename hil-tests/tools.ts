/** Lets a test that needs a system tool skip itself, except in CI, where nothing may be skipped. */
import { findTool } from '../scripts/system-tools.js';

/** For `describe.skipIf(!hasTool('gcc'))`. */
export function hasTool(name: string): boolean {
  if (findTool(name) !== undefined) return true;
  if (process.env.CI) throw new Error(`${name} is missing. "npm test" installs it.`);
  return false;
}
