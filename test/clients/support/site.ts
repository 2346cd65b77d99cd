import { chromium } from 'playwright-core';
import { expect, inject, onTestFinished } from 'vitest';
import { clientOf } from '../../support/server.js';

const { origin, url, token } = inject('site');

/** The server as another user reaches it. */
export const api = clientOf(() => url, { authorization: `Bearer ${token}` });

/** The demo's events of magnitude 5.4 or more, strongest first. Several have the same magnitude. */
export const STRONGEST = [
  ...['us1000chhc', 'us2000crmu', 'us1000cfn6', 'us1000ce9r', 'us1000cdn0', 'us2000crtj'],
  ...['us2000crq6', 'us1000chl5', 'us1000ce2h', 'us1000chln', 'us1000cdnc', 'us1000cdjw'],
];

export function update(key, data, server = api) {
  return server.data(
    `mutation ($key: String!, $data: EarthquakeDataUpdate) {
      updateEarthquake(key: $key, update: { data: $data }) { key }
    }`,
    { key, data },
  );
}

/** A number as the server has it. */
export async function storedAt(key, path) {
  const query = 'query ($key: String!, $path: Path) { earthquake(key: $key) { dataJson(path: $path) } }';
  return (await api.text(query, { key, path })).match(/"dataJson":(.*)}}}$/)[1];
}

/** graphql-ws does not say when the server listens, so this writes until `isHeard`. */
export async function writeUntil(write, isHeard) {
  let count = 0;
  await expect.poll(() => write(++count).then(isHeard), { interval: 150 }).toBe(true);
}

/** The test fails if the page throws, or if a client warns of anything but `tolerated`. */
export async function openPage(address, tolerated = /$^/) {
  const browser = await chromium.connect(inject('browserUrl'));
  const page = await browser.newPage({ viewport: { width: 1200, height: 800 }, timezoneId: 'UTC' });
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('console', (message) => {
    if (['warning', 'error'].includes(message.type()) && !tolerated.test(message.text()))
      faults.push(message.text());
  });
  onTestFinished(async () => {
    await browser.close();
    expect(faults).toEqual([]);
  });
  await page.goto(address);
  return page;
}

export function openClient(name, settings = {}, tolerated?) {
  return openPage(`${origin}/${name}/?${new URLSearchParams({ url, token, ...settings })}`, tolerated);
}
