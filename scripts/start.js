// `npm start`: from a new clone to the demo.
import { installPackages, runOrExit } from './setup.js';

// An install ends with a build.
if (!installPackages()) runOrExit(process.execPath, ['scripts/build.js']);
runOrExit(process.execPath, ['dist/cli/main.js', 'demo', ...process.argv.slice(2)]);
