// Lays a shift's fixtures on top of each other, each as high as its share of the operator's bandwidth.

import { overlaps } from "./clock.js";

// Every number from 1 to 12 divides this, so sums are exact.
const FULL = 27720;

// No one order packs every shift well, so the lowest pile of these wins.
const ORDERS = [
  (a, b) => a.parallel - b.parallel,
  (a, b) => a.start - b.start,
  (a, b) => b.end - a.end,
  (a, b) => b.end - b.start - (a.end - a.start),
];

// Gives each fixture its bottom and height, as shares of the shift's height.
export function stack(fixtures) {
  return runsOf(fixtures).flatMap((run) => {
    const { boxes, top } = ORDERS.map((order) => pack(run.toSorted(order))).reduce((best, next) =>
      next.top < best.top ? next : best,
    );
    // Rectangles can need more room than their sum, and are then squeezed to fit.
    const room = Math.max(FULL, top);
    return boxes.map(({ fixture, bottom, height }) => ({ fixture, bottom: bottom / room, height: height / room }));
  });
}

// The bandwidth in use, as a share from each instant at which it changes.
export function load(fixtures) {
  const steps = new Map();
  for (const { start, end, parallel } of fixtures) {
    steps.set(start, (steps.get(start) ?? 0) + FULL / parallel);
    steps.set(end, (steps.get(end) ?? 0) - FULL / parallel);
  }
  let sum = 0;
  return [...steps].sort(([a], [b]) => a - b).map(([at, step]) => ({ at, share: Math.min(1, (sum += step) / FULL) }));
}

// Splits the fixtures wherever none is running.
function runsOf(fixtures) {
  const runs = [];
  let end = -Infinity;
  for (const fixture of fixtures.toSorted((a, b) => a.start - b.start)) {
    if (fixture.start >= end) runs.push([]);
    runs.at(-1).push(fixture);
    end = Math.max(end, fixture.end);
  }
  return runs;
}

function pack(fixtures) {
  const boxes = [];
  let top = 0;
  for (const fixture of fixtures) {
    const height = FULL / fixture.parallel;
    let bottom = 0;
    for (const box of boxes.filter((box) => overlaps(box.fixture, fixture)).sort((a, b) => a.bottom - b.bottom)) {
      if (box.bottom >= bottom + height) break;
      bottom = Math.max(bottom, box.bottom + box.height);
    }
    boxes.push({ fixture, bottom, height });
    top = Math.max(top, bottom + height);
  }
  return { boxes, top };
}
