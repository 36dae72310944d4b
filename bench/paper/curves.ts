/** Figures 3 and 4: the measures of Table 1 after each epoch. */
import type { CutMeasures } from '../../trainer/evaluate-cuts.ts';
import type { Experiment } from './experiment.ts';
import { COLOURS, drawFigure, type Key, type Panel, type Shape, ticksUpTo } from '../svg.ts';

const TITLES: Record<keyof CutMeasures, string> = {
  gap: 'Gap, %',
  rootGapLeft: 'Root gap left, %',
  infeas: 'Infeas',
  maxViol: 'MaxViol',
};

const SETS = [
  { set: 'train', label: 'Training', colour: COLOURS.blue },
  { set: 'validation', label: 'Validation', colour: COLOURS.orange },
] as const;

function toPanel({ curve, results, controller }: Experiment, measure: keyof CutMeasures): Panel {
  const kept = controller.training.epochs;
  const shapes = SETS.flatMap(({ set, colour }): Shape[] => {
    const points = curve.map((epoch, k) => [k, epoch[set][measure] ?? 0] as const);
    const baseline = results[set].baseline?.[measure] ?? 0;
    return [
      { kind: 'dashes', colour, points: [0, curve.length - 1].map((k) => [k, baseline]) },
      { kind: 'line', colour, points },
      { kind: 'dots', colour: COLOURS.grey, points: [points[kept]] },
    ];
  });
  const highest = Math.max(...shapes.flatMap(({ points }) => points.map(([, y]) => y)));
  const ticks = { xTicks: ticksUpTo(curve.length - 1), yTicks: ticksUpTo(highest) };
  return { title: TITLES[measure], xLabel: 'Epoch', ...ticks, shapes };
}

export function drawCurves(experiment: Experiment, gap: 'gap' | 'rootGapLeft'): string {
  const legend: Key[] = [
    ...SETS.map(({ label, colour }): Key => ({ kind: 'line', label, colour })),
    { kind: 'dashes', label: 'Baseline on each', colour: COLOURS.grey },
    { kind: 'dots', label: 'The epoch that was kept', colour: COLOURS.grey },
  ];
  const measures = [gap, 'infeas', 'maxViol'] as const;
  return drawFigure(
    measures.map((measure) => toPanel(experiment, measure)),
    legend,
  );
}
