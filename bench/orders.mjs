import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';

const STATUSES = [
  'delivered',
  'delivered',
  'delivered',
  'delivered',
  'shipped',
  'shipped',
  'paid',
  'cancelled',
];
const CITIES =
  'Accra Berlin Cairo Delhi Kraków Lagos Lima Montréal Oslo Osaka Perth Quito Seoul Zürich'.split(' ');
const TAGS = ['express', 'gift', 'fragile', 'wholesale', 'returning', 'coupon', 'mobile', 'pickup'];
const WORDS =
  `please leave the parcel at back door with neighbour after before noon evening call ring twice bell
  broken gate code reception desk floor stairs wrap separately invoice birthday keep dry upright`.split(
    /\s+/,
  );
const START = Date.UTC(2024, 0, 1);

/**
 * Orders of about 600 bytes of JSON, oldest first, one a minute. A seed always gives the same ones, and a
 * smaller count a prefix of them. There are 50,000 customers and 5,000 SKUs.
 */
export function* orders(count, seed = 1) {
  const below = randomIntegers(seed);
  const pick = (list) => list[below(list.length)];
  for (let index = 0; index < count; index++) {
    const customer = below(50_000);
    const items = Array.from({ length: 1 + below(7) }, () => ({
      sku: `SKU-${String(below(5000)).padStart(4, '0')}`,
      qty: 1 + below(5),
      price: (99 + below(20_000)) / 100,
    }));
    yield {
      id: `order-${String(index + 1).padStart(8, '0')}`,
      status: pick(STATUSES),
      customer: {
        id: customer,
        email: `customer${customer}@example.com`,
        city: CITIES[customer % CITIES.length],
      },
      total: Math.round(items.reduce((sum, { qty, price }) => sum + qty * price, 0) * 100) / 100,
      placedAt: new Date(START + index * 60_000 + below(60_000)).toISOString(),
      items,
      note: Array.from({ length: 20 + below(25) }, () => pick(WORDS)).join(' '),
      tags: TAGS.filter(() => below(5) === 0),
    };
  }
}

/** Writes the orders as JSON Lines. */
export function writeOrders(file, count, seed) {
  function* lines() {
    for (const order of orders(count, seed)) yield `${JSON.stringify(order)}\n`;
  }
  return pipeline(lines, createWriteStream(file));
}

/** Mulberry32. */
function randomIntegers(seed) {
  let state = seed;
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return Math.floor((((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32) * bound);
  };
}
