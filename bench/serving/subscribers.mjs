import { deepStrictEqual } from 'node:assert';
import { once } from 'node:events';
import { request } from 'node:http';
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';
import { number } from '../report.mjs';
import { ask } from '../requests.mjs';
import { residentMegabytes } from '../workloads/memory.mjs';
import { bearer } from './tokens.mjs';

const SUBSCRIBERS = 1000;
const PATIENCE_MILLISECONDS = 30_000;
/** Long enough for a change that should not have been told to arrive too. */
const SETTLING_MILLISECONDS = 500;

const SUBSCRIBE = `subscription ($where: DocumentFilter) {
  documentChanged(collection: "notes", where: $where) { key document { data } } }`;
const CREATE = `mutation ($key: String!, $data: JSON!) {
  createDocument(input: { collection: "notes", key: $key, data: $data }) { key } }`;

/** Everyone wants every other change. */
export function sharedFilter(bench) {
  return watchWrites(bench, {
    title: 'one filter',
    writesPerSecond: 20,
    subscriberOf: () => ({ owner: 'all', where: { data: { path: 'owner', equals: 'all' } } }),
    ownerOf: (write) => (write % 2 === 0 ? 'all' : 'nobody'),
  });
}

/** Each may read one change in a thousand. */
export function ownRules(bench) {
  const where = { data: { path: 'owner', equals: { $claim: 'sub' } } };
  return watchWrites(bench, {
    title: 'each with its own token and rule',
    access: [{ role: 'user', collection: 'notes', can: ['read'], where }],
    writesPerSecond: 200,
    subscriberOf: async (index) => ({
      owner: `u${index}`,
      headers: await bearer({ role: 'user', sub: `u${index}` }),
    }),
    ownerOf: (write) => `u${write % SUBSCRIBERS}`,
  });
}

async function watchWrites(bench, { title, access, writesPerSecond, subscriberOf, ownerOf }) {
  const { url, pid } = await bench.start(await bench.empty(), { access });
  const before = await residentMegabytes(pid);
  const delays = [];
  const subscribers = await Promise.all(
    Array.from({ length: SUBSCRIBERS }, async (_, index) => {
      const subscriber = { ...(await subscriberOf(index)), keys: [] };
      await subscribe(url, subscriber, bench.defer, ({ data, errors }) => {
        subscriber.keys.push(errors ? errors[0].message : data.documentChanged.key);
        if (!errors) delays.push(performance.now() - data.documentChanged.document.data.sentAt);
      });
      return subscriber;
    }),
  );

  const writes = Array.from(
    { length: Math.ceil(10 * bench.timing.seconds * writesPerSecond) },
    (_, index) => ({
      key: String(index),
      owner: ownerOf(index),
    }),
  );
  const admin = access && (await bearer({ role: 'admin' }));
  // On a timetable, so that a slow server gets no fewer writes.
  await Promise.all(
    writes.map(async ({ key, owner }, index) => {
      await setTimeout((index * 1000) / writesPerSecond);
      await ask(
        url,
        { query: CREATE, variables: { key, data: { owner, sentAt: performance.now() } } },
        admin,
      );
    }),
  );

  const wantedBy = ({ owner }) => writes.filter((write) => write.owner === owner).map(({ key }) => key);
  const expected = subscribers.flatMap(wantedBy).length;
  const deadline = performance.now() + PATIENCE_MILLISECONDS;
  while (delays.length < expected && performance.now() < deadline) await setTimeout(100);
  await setTimeout(SETTLING_MILLISECONDS);
  for (const subscriber of subscribers) deepStrictEqual(subscriber.keys.sort(), wantedBy(subscriber).sort());

  delays.sort((a, b) => a - b);
  const [median, slow] = [0.5, 0.99].map((share) => delays[Math.floor(share * delays.length)]);
  return [
    {
      work: `${number(SUBSCRIBERS)} subscribers, ${title}, ${writesPerSecond} writes/s`,
      measured: `all ${number(expected)} changes and no others; from sending the write, ${number(median)} ms at the median and ${number(slow)} ms at the 99th percentile; memory from ${number(before)} to ${number(await residentMegabytes(pid))} MB`,
      target: '99% within 1,000 ms',
      isMet: slow <= 1000,
    },
  ];
}

/** Over server-sent events. Resolves once the server listens. */
async function subscribe(url, { where, headers }, defer, onResult) {
  const sending = request(url, {
    method: 'POST',
    agent: false,
    headers: { 'content-type': 'application/json', accept: 'text/event-stream', ...headers },
  });
  defer(() => sending.destroy());
  const [response] = await once(
    sending.end(JSON.stringify({ query: SUBSCRIBE, variables: { where } })),
    'response',
  );
  // A stream that breaks shows as changes that are missing.
  sending.on('error', () => {});
  createInterface(response)
    .on('error', () => {})
    .on('line', (line) => line.startsWith('data: ') && onResult(JSON.parse(line.slice('data: '.length))));
}
