import { drive } from './drive.mjs';

/** Samples each contender once a round. They take turns to go first, so that drift favours none. */
export async function alternate(contenders, rounds, sample) {
  const names = Object.keys(contenders);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const turn of names.keys()) {
      const name = names[(round + turn) % names.length];
      samples[name].push(await sample(contenders[name]));
    }
  }
  return mapValues(samples, summarize);
}

/** Each contender is a list of exchanges. Gives requests a second, or with one connection milliseconds each. */
export async function race(contenders, { rounds, seconds, connections }) {
  // V8 goes on compiling a GraphQL server for some ten thousand requests.
  const warmUp = { connections, seconds: seconds * (connections > 1 ? 6 : 2) };
  for (const exchanges of Object.values(contenders)) await drive(exchanges, warmUp);
  return alternate(contenders, rounds, async (exchanges) => {
    const rate = await drive(exchanges, { connections, seconds });
    return connections === 1 ? 1000 / rate : rate;
  });
}

export function summarize(samples) {
  const sorted = samples.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const median = (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
  return { median, least: sorted[0], greatest: sorted.at(-1) };
}

export function mapValues(object, change) {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));
}
