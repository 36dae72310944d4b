// `npm test`: installs what the tests need, as far as it may, and runs them.
import { installPackages, run, runOrExit } from './setup.js';
import { findTool, missingPackages } from './system-tools.js';

function installSystemPackages(packages) {
  const isRoot = process.getuid?.() === 0;
  if (packages.length === 0 || !(isRoot || process.env.CI) || !findTool('apt-get')) return;
  console.error(`Installing ${packages.join(', ')}.`);
  const [command, ...prefix] = [
    ...(isRoot ? [] : ['sudo', '--non-interactive']),
    ...['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', '-o', 'DPkg::Lock::Timeout=300'],
  ];
  const quiet = { stdio: ['ignore', 'ignore', 'inherit'] };
  // One source that fails to update need not be the one with these packages.
  run(command, [...prefix, 'update'], quiet);
  run(command, [...prefix, 'install', '--yes', '--no-install-recommends', ...packages], quiet);
}

installPackages();
installSystemPackages(missingPackages());
const reporters = ['--reporter=default', '--reporter=./scripts/skipped-tests.js'];
const vitest = ['node_modules/vitest/vitest.mjs', 'run', ...reporters];
runOrExit(process.execPath, [...vitest, ...process.argv.slice(2)]);
