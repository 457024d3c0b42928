// Westfall and Young's step-down max-T test. If nothing changed, any way of dealing the runs into
// "before" and "after" was as likely as the real one. A figure stands clear if few dealings give
// any figure at all as large a t statistic. That assumes no shape of noise, and allows both for
// the number of figures and for their rising and falling together.

/** One figure's value in each run: first the earlier runs, then the later ones. */
export type Samples = readonly number[];

/** Past this many dealings, that many are drawn. */
const MAX_DEALINGS = 2000;
/** The chance of a false alarm that is aimed at, and the most that is accepted with few runs. */
const WANTED_RATE = 0.01;
const WORST_RATE = 0.05;

/** The chance that noise alone shows a growth. There is none if the runs are too few to tell. */
export function falseAlarmRate(beforeRuns: number, afterRuns: number): number | undefined {
  const rate = Math.max(WANTED_RATE, 1 / countDealings(beforeRuns, afterRuns));
  return rate <= WORST_RATE ? rate : undefined;
}

/**
 * Whether each figure's change stands clear of the noise. Each direction is tested apart. `floor`
 * is added to every standard error, since figures that are whole numbers may agree by luck.
 */
export function findClear(
  figures: readonly Samples[],
  beforeRuns: number,
  floor: number,
): boolean[] {
  const clear = figures.map(() => false);
  const runs = figures[0]?.length ?? 0;
  const rate = falseAlarmRate(beforeRuns, runs - beforeRuns);
  if (rate === undefined) return clear;
  const statistics = tStatistics(figures, beforeRuns, floor);
  const dealings = listDealings(beforeRuns, runs);
  const real = statistics(dealings[0]!);
  const rising = [...figures.keys()].sort((a, b) => real[a]! - real[b]!);
  const sides = [
    { sign: 1, order: rising, matches: new Uint32Array(figures.length) },
    { sign: -1, order: rising.toReversed(), matches: new Uint32Array(figures.length) },
  ];
  for (const dealing of dealings) {
    const dealt = statistics(dealing);
    for (const { sign, order, matches } of sides) {
      // Each figure competes with those that changed less, so a large change hides no small one.
      let largest = -Infinity;
      for (const i of order) {
        largest = Math.max(largest, sign * dealt[i]!);
        if (largest >= sign * real[i]! - 1e-9) matches[i]!++;
      }
    }
  }
  for (const { sign, order, matches } of sides) {
    for (const i of order.toReversed()) {
      if (sign * real[i]! <= 0 || matches[i]! > rate * dealings.length + 1e-9) break;
      clear[i] = true;
    }
  }
  return clear;
}

/** Gives each figure's t statistic when the listed runs are taken as the earlier ones. */
function tStatistics(
  figures: readonly Samples[],
  beforeRuns: number,
  floor: number,
): (before: readonly number[]) => Float64Array {
  const runs = figures[0]!.length;
  const scale = 1 / beforeRuns + 1 / (runs - beforeRuns);
  const centered = figures.map((samples) => {
    const mean = samples.reduce((sum, value) => sum + value, 0) / runs;
    return Float64Array.from(samples, (value) => value - mean);
  });
  const squares = centered.map((samples) => samples.reduce((sum, value) => sum + value ** 2, 0));
  return (before) => {
    const statistics = new Float64Array(figures.length);
    for (let i = 0; i < figures.length; i++) {
      let sum = 0;
      for (const run of before) sum += centered[i]![run]!;
      const within = Math.max(0, squares[i]! - scale * sum ** 2) / (runs - 2);
      statistics[i] = (-scale * sum) / (Math.sqrt(scale * within) + floor);
    }
    return statistics;
  };
}

function countDealings(beforeRuns: number, afterRuns: number): number {
  let count = 1;
  for (let i = 1; i <= afterRuns; i++) count = (count * (beforeRuns + i)) / i;
  return count;
}

/** Choices of runs to take as the earlier ones. The real one is first. */
function listDealings(beforeRuns: number, runs: number): number[][] {
  const deck = Array.from({ length: runs }, (_, run) => run);
  if (countDealings(beforeRuns, runs - beforeRuns) <= MAX_DEALINGS) return choose(deck, beforeRuns);
  const dealings = [deck.slice(0, beforeRuns)];
  // Park and Miller's generator, with a fixed seed so that the same runs give the same answer.
  for (let seed = 1; dealings.length < MAX_DEALINGS; dealings.push(deck.slice(0, beforeRuns))) {
    for (let i = 0; i < beforeRuns; i++) {
      seed = (seed * 48271) % 0x7fffffff;
      const other = i + (seed % (runs - i));
      [deck[i], deck[other]] = [deck[other]!, deck[i]!];
    }
  }
  return dealings;
}

function choose(items: readonly number[], count: number): number[][] {
  if (count === 0) return [[]];
  return items
    .slice(0, items.length - count + 1)
    .flatMap((item, i) => choose(items.slice(i + 1), count - 1).map((rest) => [item, ...rest]));
}
