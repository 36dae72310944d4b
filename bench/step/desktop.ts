/** The step in Node, timed beside its peers. */
import { formatPercent } from '../../device/units.ts';
import { openDesktop } from '../../model/desktop.ts';
import { problemAt } from '../../model/exact.ts';
import { LIMIT_SECONDS, openPeers } from './peers.ts';
import type { Subject } from './subject.ts';
import { formatTable, mean, quantile } from './table.ts';

/** Gives a cost in the model's units, `null` for no plan, or NaN. */
type Task = () => Promise<number | null>;

/** Each solver first runs this long untimed, for the just-in-time compilers. */
const WARM_UP_MILLISECONDS = 2000;

async function warmUp(tasks: readonly Task[]): Promise<void> {
  const end = performance.now() + WARM_UP_MILLISECONDS;
  for (let k = 0; performance.now() < end; k++) await tasks[k % tasks.length]();
}

async function time(subject: Subject, label: string, tasks: readonly Task[]): Promise<string[]> {
  const { absolute, relative } = subject.controller.model.gap;
  await warmUp(tasks);
  const times = [];
  let right = 0;
  for (const [k, task] of tasks.entries()) {
    const start = performance.now();
    const cost = await task();
    times.push(performance.now() - start);
    const optimum = subject.optima[k];
    if (cost === null || optimum === null) right += Number(cost === optimum);
    else right += Number(Math.abs(cost - optimum) <= absolute + relative * Math.abs(optimum));
  }
  const figures = [quantile(times, 0.5), mean(times), quantile(times, 1)];
  return [label, formatPercent(right / tasks.length), ...figures.map((ms) => ms.toFixed(3))];
}

export async function describeDesktop(subject: Subject): Promise<string> {
  const { controller, instances } = subject;
  const { model, problem } = controller;
  const engine = await openDesktop(controller);
  const steps = instances.map((theta) => async () => (await engine.solve(theta)).objective);
  const rows = [await time(subject, 'Kerf', steps)];
  const gap = { ...model.gap, absolute: model.gap.absolute / Math.abs(problem.objectiveScale) };
  for (const [label, peer] of Object.entries(await openPeers())) {
    const tasks = instances.map((theta): Task => {
      const solve = peer(problemAt(problem, theta), gap);
      return async () => {
        const cost = await solve();
        return cost === null ? null : cost * problem.objectiveScale;
      };
    });
    rows.push(await time(subject, label, tasks));
  }
  const headings = [`Optimal within ${LIMIT_SECONDS} s`, 'Median ms', 'Mean ms', 'Worst ms'];
  return formatTable(['Desktop', ...headings], rows);
}
