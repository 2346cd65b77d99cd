declare global {
  interface JSON {
    rawJSON(text: string): unknown;
  }
  interface BigInt {
    toJSON(): unknown;
  }
}

// Clients call JSON.stringify on variables in many places, for cache keys too, and it refuses a bigint.
BigInt.prototype.toJSON = function () {
  return JSON.rawJSON(this.toString());
};

/** A reviver for JSON.parse: a whole number that `number` would round becomes a `bigint`. */
export function keepBigNumbers(_key: string, value: unknown, context?: { source?: string }): unknown {
  if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  if (!context?.source) throw new Error('This browser cannot read a number past 2^53 whole.');
  return /^-?\d+$/.test(context.source) ? BigInt(context.source) : value;
}
