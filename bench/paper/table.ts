/** Table 1, in Markdown. */
import { figure, LABELS } from '../../trainer/evaluate-table.ts';
import type { Experiment } from './experiment.ts';
import { SET_NAMES } from './sets.ts';

const METHODS = ['none', 'baseline', 'untrained', 'trivial', 'trained'] as const;
const NAMES = { ...LABELS, trivial: 'Untrained, trivial D' };

function rowsOf({ name, results }: Experiment): string[][] {
  return METHODS.map((method) => [
    name,
    NAMES[method],
    ...SET_NAMES.map((set) => {
      const { gap, infeas, maxViol } = results[set][method] ?? {};
      return [gap, infeas, maxViol].map((value) => figure(value, 2)).join(' / ');
    }),
    figure(results.test[method]?.rootGapLeft, 2),
  ]);
}

export function formatTable(experiments: readonly Experiment[]): string {
  const headings = ['Family', 'Cuts', 'Training', 'Validation', 'Test', 'Test root gap left %'];
  const rows = [headings, headings.map(() => '---'), ...experiments.flatMap(rowsOf)];
  const trainings = experiments.map(
    ({ name, controller, curve, seconds }) =>
      `- ${name}: kept epoch ${controller.training.epochs} of ${curve.length - 1}, ` +
      `${seconds.toFixed(0)} s of processor time, ${controller.training.backend} backend.`,
  );
  const lines = rows.map((row) => `| ${row.join(' | ')} |`);
  return ['Each cell is Gap % / Infeas / MaxViol.', '', ...lines, '', ...trainings].join('\n');
}
