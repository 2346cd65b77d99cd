/** What spells a decimal number. JavaScript and PostgreSQL read this pattern alike. */
export const DECIMAL_PATTERN = '^[+-]?([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][+-]?[0-9]{1,4})?$';

interface DecimalParts {
  readonly negative: boolean;
  /** All the digits as spelt, without the point. */
  readonly digits: string;
  /** How many of them stand after the point; negative when zeros must be added. */
  readonly scale: number;
}

function split(text: string): DecimalParts {
  const [mantissa = '', exponent = '0'] = text.split(/[eE]/);
  const [whole = '', fraction = ''] = mantissa.replace(/^[+-]/, '').split('.');
  return {
    negative: text.startsWith('-'),
    digits: whole + fraction,
    scale: fraction.length - Number(exponent),
  };
}

/** How many digits the number has when written without an exponent, as PostgreSQL prints it. */
export function writtenDigits(text: string): number {
  if (/^[0-9]+$/.test(text)) return text.length;
  const { digits, scale } = split(text);
  return Math.min(Math.max(digits.length - scale, 1) + Math.max(scale, 0), Number.MAX_SAFE_INTEGER);
}
