// The programs that the tests need besides Node. Plain JavaScript: it runs before `npm ci`.
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Each command, its Debian package, and the tests that it enables. */
export const SYSTEM_TOOLS = [
  { command: 'gcc', package: 'gcc libc6-dev', tests: 'the emitted C on the host' },
  { command: 'arm-none-eabi-gcc', package: 'gcc-arm-none-eabi', tests: 'the Thumb code' },
  { command: 'qemu-system-arm', package: 'qemu-system-arm', tests: 'the emulated Cortex-M4' },
  { command: 'duk', package: 'duktape', tests: 'the emitted JavaScript' },
  { command: 'lua5.3', package: 'lua5.3', tests: 'the emitted Lua' },
  { command: 'socat', package: 'socat', tests: 'flash and hil on a pseudo-terminal' },
  { command: 'chromium', package: 'chromium', tests: 'the report in a browser' },
];

/** The full path of a command on the PATH, or undefined. */
export function findTool(command) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, command))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}
