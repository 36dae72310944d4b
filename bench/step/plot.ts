/** The share of steps that are proven optimal within a number of instructions. */
import { isProven } from '../../model/step.ts';
import { COLOURS, drawFigure, type Panel, type Point, type Shape } from '../svg.ts';
import { instructionsOf, type Run } from './emulated.ts';

const POWERS = [4, 5, 6, 7, 8];
const [LEAST, MOST] = [POWERS[0], POWERS[POWERS.length - 1]];

function curve(run: Run, colour: string): Shape {
  const powers = instructionsOf(run)
    .filter((_, k) => isProven(run.steps[k]))
    .map((instructions) => Math.min(Math.max(Math.log10(instructions), LEAST), MOST))
    .sort((a, b) => a - b);
  const percent = (count: number): number => (100 * count) / run.steps.length;
  const points = powers.flatMap((power, k): Point[] => [
    [power, percent(k)],
    [power, percent(k + 1)],
  ]);
  return { kind: 'line', colour, points: [[LEAST, 0], ...points, [MOST, percent(powers.length)]] };
}

export function drawProofs(runsByName: ReadonlyMap<string, readonly Run[]>): string {
  const panels = [...runsByName].map(([name, runs]): Panel => ({
    title: `${name}: % proven optimal`,
    xLabel: 'Instructions, emulated Cortex-M4',
    xTicks: POWERS,
    xTickLabels: ['10k', '100k', '1M', '10M', '100M'],
    yTicks: [0, 25, 50, 75, 100],
    shapes: [curve(runs[runs.length - 1], COLOURS.orange), curve(runs[0], COLOURS.blue)],
  }));
  return drawFigure(panels, [
    { kind: 'line', colour: COLOURS.blue, label: 'Kerf' },
    { kind: 'line', colour: COLOURS.orange, label: 'Its search without cuts and guess' },
  ]);
}
