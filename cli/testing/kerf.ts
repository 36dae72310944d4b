import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../main.ts', import.meta.url));

/** Starts the real command in a process of its own. `ended` gives all that it printed. */
export function startKerf(folder: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const child = spawn(process.execPath, ['--import', import.meta.resolve('tsx'), MAIN, ...args], {
    cwd: folder,
    env: { ...process.env, KERF_DEBUG: '', ...env },
  });
  const printed = { stdout: '', stderr: '' };
  child.stdout.on('data', (data) => (printed.stdout += data));
  child.stderr.on('data', (data) => (printed.stderr += data));
  const ended = new Promise<typeof printed & { code: number | string | null }>((resolve) =>
    child.on('close', (code, signal) => resolve({ code: code ?? signal, ...printed })),
  );
  return { child, ended };
}
