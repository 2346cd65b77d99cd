import { hasPeers, times } from './report.mjs';

const WIDTH = 640;
const LEFT = 260;
const LONGEST_BAR = 310;
const TOP = 36;
const ROW = 28;

/** An SVG of jsonbql's speed as a multiple of PostGraphile's. Its own background suits light and dark pages. */
export function chart(allResults) {
  const results = allResults.filter(hasPeers);
  const unit = LONGEST_BAR / Math.max(1, ...results.map(({ ratio }) => ratio));
  const end = (ratio) => Math.round(LEFT + ratio * unit);
  const bottom = TOP + results.length * ROW;
  const bars = results.flatMap(({ title, ratio }, index) => {
    const y = TOP + index * ROW;
    return [
      `<text x="${LEFT - 8}" y="${y + 18}" text-anchor="end">${title}</text>`,
      `<rect x="${LEFT}" y="${y + 4}" width="${end(ratio) - LEFT}" height="20" fill="#4c8fdd"/>`,
      `<text x="${end(Math.max(ratio, 1)) + 6}" y="${y + 18}">${times(ratio)}</text>`,
    ];
  });
  const heading = 'Speed of jsonbql, as a multiple of PostGraphile';
  const parts = [
    `<title>${heading}</title>`,
    '<rect width="100%" height="100%" rx="6" fill="#f6f8fa"/>',
    `<text x="12" y="22" font-weight="bold">${heading}</text>`,
    ...bars,
    `<path d="M${end(1)} ${TOP}V${bottom + 4}" stroke="#1f2328" stroke-dasharray="3 3"/>`,
    `<text x="${end(1)}" y="${bottom + 18}" text-anchor="middle">PostGraphile</text>`,
  ];
  const frame = `viewBox="0 0 ${WIDTH} ${bottom + 28}" width="${WIDTH}" font-family="sans-serif" font-size="13"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${frame} fill="#1f2328">\n  ${parts.join('\n  ')}\n</svg>\n`;
}
