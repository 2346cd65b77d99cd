import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';

export const number = (value) => value.toLocaleString('en', { maximumSignificantDigits: 3 });
export const spread = ({ median, least, greatest }) =>
  `${number(median)} (${number(least)}–${number(greatest)})`;
export const verdict = ({ isMet }) => (isMet ? 'yes' : '**no**');
const versionAt = (folder) =>
  JSON.parse(readFileSync(new URL(`${folder}/package.json`, import.meta.url))).version;

export const times = (ratio) => `${ratio.toFixed(2)}×`;
export const hasPeers = (result) => 'postgraphile' in result.figures;

export const MACHINE = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, ${process.platform} ${process.arch}, shared by servers, database and load.`;

const PEER_COLUMNS = {
  Work: ({ title, unit }) => `${title}, ${unit}`,
  jsonbql: ({ figures }) => spread(figures.jsonbql),
  PostGraphile: ({ figures }) => spread(figures.postgraphile),
  Floor: ({ figures }) => spread(figures.floor),
  'Speed to PostGraphile': ({ ratio }) => times(ratio),
  'Speed to floor': ({ ofFloor }) => times(ofFloor),
  Target: ({ atLeast }) => `≥ ${atLeast}×`,
  Met: verdict,
};

const OWN_COLUMNS = {
  Work: ({ title, unit }) => `${title}, ${unit}`,
  Measured: ({ figures }) => spread(figures.own),
  Against: ({ against, figures }) => `${against}: ${spread(figures.base)}`,
  Ratio: ({ ratio }) => times(ratio),
  Target: ({ atMost, also }) => `≤ ${atMost}×${also ? `, ${also}` : ''}`,
  Met: verdict,
};

/** Markdown. */
export function report(results, { documents, timing, postgres, profile }) {
  const method = [
    `${documents.toLocaleString('en')} documents. Medians of ${timing.rounds} alternating rounds, with the least and the greatest.`,
    'Requests a second are over 16 connections, and milliseconds over one.',
    `jsonbql ${versionAt('..')}, PostGraphile ${versionAt('node_modules/postgraphile')} with connection-filter ${versionAt('node_modules/postgraphile-plugin-connection-filter')}, PostgreSQL ${postgres}, Node.js ${process.versions.node}.`,
    MACHINE,
  ];
  if (profile) method.push('The profiler slowed jsonbql alone, so these figures understate it.');
  const own = results.filter((result) => !hasPeers(result));
  const parts = [table(PEER_COLUMNS, results.filter(hasPeers)), table(OWN_COLUMNS, own), method.join('\n')];
  return parts.filter(Boolean).join('\n\n');
}

export function table(columns, results) {
  if (results.length === 0) return '';
  const heads = Object.keys(columns);
  const rows = results.map((result) => Object.values(columns).map((cell) => cell(result)));
  return [heads, heads.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
