const encoder = new TextEncoder();
const LITERALS = ['true', 'false', 'null'].map((literal) => encoder.encode(literal));
const [MINUS, PLUS, POINT, ZERO, SMALL_E, CAPITAL_E] = encoder.encode('-+.0eE');

/** Whether the bytes spell a JSON number or literal. A regular expression would cost a string for each. */
export function isJsonWord(bytes: Uint8Array, start: number, end: number): boolean {
  return (
    isNumber(bytes, start, end) ||
    LITERALS.some(
      (literal) => literal.length === end - start && literal.every((byte, at) => byte === bytes[start + at]),
    )
  );
}

function isNumber(bytes: Uint8Array, start: number, end: number): boolean {
  let index = bytes[start] === MINUS ? start + 1 : start;
  index = bytes[index] === ZERO ? index + 1 : afterDigits(bytes, index, end);
  if (index < end && bytes[index] === POINT) index = afterDigits(bytes, index + 1, end);
  if (index < end && (bytes[index] === SMALL_E || bytes[index] === CAPITAL_E)) {
    const isSigned = bytes[index + 1] === PLUS || bytes[index + 1] === MINUS;
    index = afterDigits(bytes, index + (isSigned ? 2 : 1), end);
  }
  return index === end;
}

/** The index after one or more digits; past `end` if there is none. */
function afterDigits(bytes: Uint8Array, start: number, end: number): number {
  let index = start;
  while (index < end && isDigit(bytes[index] ?? 0)) index++;
  return index > start ? index : end + 1;
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}
