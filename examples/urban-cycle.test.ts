import { expect, it } from 'vitest';
import { urbanCycle } from './urban-cycle.ts';

it('lasts 195 seconds, with the road load of a car at 50 km/h and none while it brakes', () => {
  const load = urbanCycle();
  expect(load).toHaveLength(195);
  // At 13.89 m/s the air takes 96.8 N and the tyres 141.7 N: 3.311 kW, over 35.
  expect(load[150]).toBeCloseTo(0.0946, 4);
  expect([...load.slice(0, 11), ...load.slice(23, 49)]).toEqual(Array(37).fill(0));
});
