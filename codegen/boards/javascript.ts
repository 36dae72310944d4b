/** The ES5 module around a kernel: for the `js` target, and the body of the Espruino module. */
import {
  describeInterface,
  type Interface,
  listFields,
  type ProgramSettings,
} from './interface.ts';
import { runtime } from './source.ts';

/** The loop's two functions that know the model's names. */
function printBindings({ inputs, actions }: Interface): string[] {
  const arrays = inputs.filter(({ length }) => length !== null);
  return [
    `var input = { ${inputs.map(({ identifier }) => `${identifier}: NaN`).join(', ')} };`,
    `var action = { ${actions.map(({ identifier }) => `${identifier}: 0`).join(', ')} };`,
    ...arrays.map(({ identifier }) => `var input_${identifier} = [];`),
    '',
    'function readInputs(read) {',
    ...inputs.map(({ identifier, length }) => {
      const blank = length === null ? 'NaN' : `blank(input_${identifier}, ${length})`;
      return `  input.${identifier} = ${blank};`;
    }),
    '  read(input);',
    ...inputs.map(({ identifier, offset, length }) =>
      length === null
        ? `  store(${offset}, input.${identifier});`
        : `  storeAll(${offset}, input.${identifier}, ${length});`,
    ),
    '}',
    '',
    'function fillAction() {',
    ...actions.map(
      ({ identifier, offset }) => `  action.${identifier} = latest.action[${offset}];`,
    ),
    '  return action;',
    '}',
    '',
  ];
}

/** `kernelCode` declares one variable, `kernel`, shaped as `printKernel` shapes it. */
export function printJavaScript(settings: ProgramSettings, kernelCode: string): string {
  const { model, id, budget, phase, worstSeconds } = settings;
  const fields = describeInterface(model, 'js');
  const loop = (period: number): string[] => [
    `var PERIOD = ${period};`,
    `var PHASE = ${phase};`,
    ...printBindings(fields),
    runtime('loop.js'),
  ];
  return [
    ...listFields(model, fields, 0).map((line) => `// ${line}`.trimEnd()),
    'var kerf = (function () {',
    kernelCode,
    'var api = {};',
    `var PARAMETERS = ${fields.parameterCount};`,
    '',
    '/** What was built. */',
    'api.about = function () {',
    `  return { id: '${id}', budget: ${budget}, phase: ${phase}, worstSeconds: ${worstSeconds} };`,
    '};',
    '',
    runtime('solve.js'),
    ...(model.control ? loop(model.control.period) : []),
    'return api;',
    '})();',
    "if (typeof module === 'object' && module) module.exports = kerf;",
    '',
  ].join('\n');
}
