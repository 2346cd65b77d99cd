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

/** Two numbers as integers of one unit, which is 10 to the power of minus `scale`. */
function align(a: string, b: string): [a: bigint, b: bigint, scale: number] {
  const [left, right] = [split(a), split(b)];
  const scale = Math.max(left.scale, right.scale, 0);
  const units = (parts: DecimalParts): bigint =>
    BigInt(parts.digits) * 10n ** BigInt(scale - parts.scale) * (parts.negative ? -1n : 1n);
  return [units(left), units(right), scale];
}

/** The exact sum, with as many decimals as the longer of the two, as PostgreSQL adds. */
export function addDecimals(a: string, b: string): string {
  const [left, right, scale] = align(a, b);
  const sum = left + right;
  const digits = (sum < 0n ? -sum : sum).toString().padStart(scale + 1, '0');
  const unsigned = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return sum < 0n ? `-${unsigned}` : unsigned;
}

export function compareDecimals(a: string, b: string): number {
  const [left, right] = align(a, b);
  return Math.sign(Number(left - right));
}

export function isMultipleOf(number: string, divisor: string): boolean {
  const [left, right] = align(number, divisor);
  return left % right === 0n;
}

/** One spelling for all equal numbers. */
export function canonicalDecimal(text: string): string {
  const { negative, digits, scale } = split(text);
  const significant = digits.replace(/^0+/, '');
  const trimmed = significant.replace(/0+$/, '');
  return trimmed ? `${negative ? '-' : ''}${trimmed}e${significant.length - trimmed.length - scale}` : '0';
}
