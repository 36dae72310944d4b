// A vitest reporter: names the tests that were skipped, and the line that enables them.
import { missingPackages } from './system-tools.js';

export default class SkippedTests {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) =>
      [...module.children.allTests('skipped')].map(
        (test) => `  ${module.relativeModuleId} > ${test.fullName}`,
      ),
    );
    if (skipped.length === 0) return;
    console.error(`Skipped:\n${skipped.join('\n')}`);
    const missing = missingPackages().join(' ');
    if (missing) console.error(`To enable them: sudo apt-get install ${missing}`);
    if (process.env.CI) {
      console.error('No test may be skipped in CI.');
      process.exitCode = 1;
    }
  }
}
