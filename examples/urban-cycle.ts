/** The ECE-15 urban driving cycle as a load for the fuel cell, for a demo that needs no file. */

/** Each phase's length in seconds, and the speed in km/h that it ends at. */
// prettier-ignore
const PHASES = [
  [11, 0], [4, 15], [8, 15], [5, 0],
  [21, 0], [12, 32], [24, 32], [11, 0],
  [21, 0], [26, 50], [12, 50], [8, 35], [13, 35], [12, 0],
  [7, 0],
];

const MASS = 1900; // kg
const DRAG_AREA = 0.836; // m²
const ROLLING_RESISTANCE = 0.0076;
const AIR_DENSITY = 1.2; // kg/m³
const GRAVITY = 9.81; // m/s²
/** The cell is this many times smaller than a car's. */
const SCALE = 35;

/** The power in kW that takes the car from one speed to another (m/s) in a second. */
function roadLoad(from: number, to: number): number {
  const speed = (from + to) / 2;
  const drag = 0.5 * AIR_DENSITY * DRAG_AREA * speed ** 2;
  const force = MASS * (to - from) + drag + MASS * GRAVITY * ROLLING_RESISTANCE;
  // Braking gives nothing back.
  return Math.max(0, force * speed) / 1000;
}

/** The load in kW for each of the cycle's 195 seconds. */
export function urbanCycle(): number[] {
  return PHASES.flatMap(([seconds, end], phase) => {
    const start = phase === 0 ? 0 : PHASES[phase - 1][1];
    const speedAt = (second: number): number => (start + ((end - start) * second) / seconds) / 3.6;
    return Array.from({ length: seconds }, (_, t) => roadLoad(speedAt(t), speedAt(t + 1)) / SCALE);
  });
}
