import fc from 'fast-check';

/** Seeded, and quick unless RUNS asks for more: `RUNS=100000 SEED=2 npm test -- roundtrip`. */
export function holds(arbitrary, check, runs = 300) {
  const { RUNS = runs, SEED = 1 } = process.env;
  const property = fc.property(arbitrary, (value) => void check(value));
  fc.assert(property, { numRuns: Number(RUNS), seed: Number(SEED), includeErrorInReport: true });
}
