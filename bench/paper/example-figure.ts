/** Figure 2: what the cuts of Example 3.1 leave of its relaxation, as training goes on. */
import type { Cut } from '../../model/step.ts';
import type { CutResult } from '../../trainer/paper/cutter.ts';
import { dot } from '../../trainer/paper/vectors.ts';
import { COST, ROWS } from './example.ts';
import { COLOURS, drawFigure, type Panel, type Point, type Shape } from '../svg.ts';

const TICKS = [0, 0.25, 0.5, 0.75, 1];
const SQUARE: readonly Point[] = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
/** Bounds nearer than this print alike. */
const SAME_BOUND = 5e-4;

/** The part of a convex polygon that satisfies an inequality. */
function clip(polygon: readonly Point[], { coefficients, atMost }: Cut): Point[] {
  return polygon.flatMap((from, k) => {
    const to = polygon[(k + 1) % polygon.length];
    const [here, there] = [from, to].map((point) => atMost - dot(coefficients, point));
    const between = (axis: 0 | 1): number =>
      from[axis] + ((to[axis] - from[axis]) * here) / (here - there);
    const crossing: Point[] = here * there < 0 ? [[between(0), between(1)]] : [];
    return here >= 0 ? [from, ...crossing] : crossing;
  });
}

function opposite({ coefficients, atMost }: Cut): Cut {
  return { coefficients: coefficients.map((value) => -value), atMost: -atMost };
}

function toPanel({ rounds, cutBound }: CutResult, passes: number): Panel {
  let region = ROWS.reduce(clip, SQUARE);
  const shapes: Shape[] = [
    { kind: 'dashes', colour: COLOURS.grey, points: [...region, region[0]] },
  ];
  rounds.forEach((cuts, round) => {
    for (const cut of cuts) {
      const colour = round === 0 ? COLOURS.blue : COLOURS.orange;
      shapes.push({ kind: 'area', colour, points: clip(region, opposite(cut)) });
      region = clip(region, cut);
    }
  });
  const [best] = region.toSorted((a, b) => dot(COST, a) - dot(COST, b));
  shapes.push({ kind: 'dots', colour: 'black', points: [best] });
  const title = `Backward passes: ${passes}. Bound: ${cutBound?.toFixed(3)}`;
  return { title, xLabel: 'x₁ across, x₂ up', xTicks: TICKS, yTicks: TICKS, shapes };
}

/** Shows the start, the first pass to reach the final bound, and the one halfway between. */
export function drawExample(passes: readonly CutResult[]): string {
  const bounds = passes.map(({ cutBound }) => cutBound ?? -Infinity);
  const solved = bounds.findIndex((bound) => bound > bounds[bounds.length - 1] - SAME_BOUND);
  const shown = new Set([0, Math.floor(solved / 2), solved]);
  return drawFigure(
    [...shown].map((k) => toPanel(passes[k], k)),
    [
      { kind: 'dashes', label: 'The relaxation', colour: COLOURS.grey },
      { kind: 'area', label: 'Cut off in round 1', colour: COLOURS.blue },
      { kind: 'area', label: 'Cut off in round 2', colour: COLOURS.orange },
      { kind: 'dots', label: 'The last solution', colour: 'black' },
    ],
  );
}
