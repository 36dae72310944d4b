import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { instantiate } from './declare/index.ts';
import { loadModelModule } from './load-module.ts';

const root = realpathSync(mkdtempSync(join(tmpdir(), 'kerf models ')));
afterAll(() => rmSync(root, { recursive: true }));

/** The statement lands on line 5. */
const definition = (statement) => `defineModel({
  name: 'plant',
  build(m) { const x = m.binary('x');
    ${statement};
    m.minimize(x);
  },
});`;
const esm = (statement = '', imports = '') =>
  `import { defineModel } from 'kerf-mpc'; ${imports}\nexport default ${definition(statement)}`;
const commonJs = (statement = '') =>
  `const { defineModel } = require('kerf-mpc');\nmodule.exports = ${definition(statement)}`;

describe.each([undefined, 'module', 'commonjs'])('in a folder of type %s', (type) => {
  /** Writes the files in a new folder without node_modules, and builds the first. */
  async function load(files) {
    const folder = mkdtempSync(join(root, 'plant-'));
    if (type) writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return instantiate(await loadModelModule(join(folder, Object.keys(files)[0]))).model;
  }

  it.each([
    ['plant.ts', esm('const size: number = 1')],
    ['plant.js', esm()],
    ['plant.mjs', esm('', 'await 0;')],
    ['plant.cjs', commonJs()],
    ['windows.ts', `\ufeff${esm().replaceAll('\n', '\r\n')}`],
  ])('loads %s', async (name, text) => {
    expect((await load({ [name]: text })).variables).toMatchObject([{ name: 'x' }]);
  });

  it('loads the files that a model imports', async () => {
    const { variables } = await load({
      'plant.ts': esm('m.binary(name)', `import { name } from './part.ts';`),
      'part.ts': `import { InputError } from 'kerf-mpc'; export const name: string = InputError.name;`,
    });
    expect(variables[1].name).toBe('InputError');
  });

  it.each([
    ['plant.ts', esm('const = 1'), 'plant.ts, line 5: syntax error'],
    ['plant.mjs', esm('const = 1'), 'plant.mjs, line 5: syntax error'],
    ['plant.cjs', commonJs('const = 1'), 'plant.cjs, line 5: syntax error'],
    ['plant.ts', esm('x.times(x)'), 'plant.ts, line 5: Nonlinear term'],
    ['plant.ts', esm('m.binry("y")'), 'plant.ts, line 5: TypeError: m.binry is not a function'],
    ['plant.ts', `\n\nthrow new Error('no data');`, 'plant.ts, line 3: no data'],
    ['plant.ts', `import './absent.ts';`, 'Check the import'],
    ['plant.ts', 'export const plant = 1;', 'exports no model'],
    ['plant.ts', Buffer.from(`\ufeff${esm()}`, 'utf16le'), 'Save it as UTF-8'],
    ['plant.ts', Buffer.from(esm('m.binary("é")'), 'latin1'), 'Save it as UTF-8'],
  ])('explains a broken %s (case %#)', async (name, text, message) => {
    await expect(load({ [name]: text })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
  });
});

it('loads the first example of the manual', async () => {
  const manual = readFileSync(new URL('../docs/modelling.md', import.meta.url), 'utf8');
  const path = join(root, 'tower.ts');
  writeFileSync(path, /```ts\n(.*?)```/s.exec(manual)[1]);
  expect(instantiate(await loadModelModule(path)).model.control.period).toBe(3600);
});

it('refuses a missing file', async () => {
  await expect(loadModelModule(join(root, 'absent.ts'))).rejects.toThrow('no such file');
});
