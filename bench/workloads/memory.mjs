import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { FILTERS } from '../dataset.mjs';
import { drive } from '../drive.mjs';
import { askEach, filteredPage } from '../requests.mjs';
import { summarize } from '../rounds.mjs';

const SAMPLES = 40;
const FLAT = 1.1;
const PEAK_MEGABYTES = 300;

/** Resident memory under pages of 20 and 100. */
export async function memory(bench) {
  const { url, pid } = await bench.start('jsonbql', await bench.database());
  const requests = [20, 100].flatMap((first) =>
    FILTERS.common.map((filter) => filteredPage.jsonbql(filter, { order: 'time', first })),
  );
  const exchanges = await askEach(url, requests);
  const seconds = bench.timing.rounds * bench.timing.seconds * 4;
  return [await memoryDuring(pid, seconds, () => drive(exchanges, { connections: 16, seconds }))];
}

/** Early is the second quarter of the load, after the heap's growth. */
export async function memoryDuring(pid, seconds, load) {
  const readings = [];
  const timer = setInterval(() => readings.push(residentMegabytes(pid)), (seconds * 1000) / SAMPLES);
  await load().finally(() => clearInterval(timer));

  const samples = await Promise.all(readings);
  const quarter = Math.ceil(samples.length / 4);
  const figures = {
    own: summarize(samples.slice(-quarter)),
    base: summarize(samples.slice(quarter, 2 * quarter)),
  };
  const ratio = figures.own.median / figures.base.median;
  const peak = Math.max(...samples);
  return {
    title: `Memory late in ${seconds} s of load (peak ${Math.round(peak)})`,
    against: 'early',
    unit: 'MB',
    figures,
    ratio,
    atMost: FLAT,
    also: `under ${PEAK_MEGABYTES} MB`,
    isMet: ratio <= FLAT && peak < PEAK_MEGABYTES,
  };
}

/** NaN once the process is gone, which `drive` reports. */
export function residentMegabytes(pid) {
  return promisify(execFile)('ps', ['-o', 'rss=', '-p', String(pid)]).then(
    ({ stdout }) => Number(stdout) / 1024,
    () => Number.NaN,
  );
}
