import type { Field } from '../data/field.js';
import { cellText } from './cell.js';

const PADDING = 26;
const CHIP_PADDING = 14;
const WIDEST_TEXT = 280;
const pen = new OffscreenCanvas(1, 1).getContext('2d');

/** The page's font may not have come yet, so this measures a like one, with figures at their widest. */
function widthOf(text: string): number {
  if (!pen) return 8 * text.length;
  pen.font = '14.2px Arial, sans-serif';
  return pen.measureText(text.replace(/[\d-]/g, '0')).width + 0.5 * (text.match(/\d/g)?.length ?? 0);
}

/** Wide enough for nineteen in twenty of the sampled values, and for the heading with its icon and arrow. */
export function naturalWidth(field: Field, heading: string): number {
  const extra = field.hasArrays || field.type === 'choice' ? CHIP_PADDING : 0;
  const widths = field.sample
    .map((values) =>
      values.slice(0, 8).reduce<number>((sum, value) => sum + widthOf(cellText(field, value)) + extra, 0),
    )
    .sort((a, b) => a - b);
  const usual = widths[Math.floor(widths.length * 0.95)] || 100;
  return Math.round(PADDING + Math.min(Math.max(usual, widthOf(heading) + 34), WIDEST_TEXT));
}
