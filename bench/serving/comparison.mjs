import { spread, times } from '../report.mjs';

/** A row of the report, from the rates `own` and `base`. `atMost` is how many times longer the work may take. */
export function comparison(work, unit, { own, base }, atMost) {
  const ratio = base.median / own.median;
  return {
    work,
    measured: `${times(ratio)} the time: ${spread(own)} against ${spread(base)} ${unit}`,
    target: `≤ ${atMost}×`,
    isMet: ratio <= atMost,
  };
}
