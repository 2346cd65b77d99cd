import { AxeBuilder } from '@axe-core/playwright';
import { type Browser, chromium } from 'playwright-core';
import { expect, inject, onTestFinished } from 'vitest';

let browser: Promise<Browser> | undefined;

/**
 * Opens the console of `server` in a fresh browser profile. `view` goes into the URL, such as `{ collection: 'c1' }`.
 * The test fails on a page error, a breach of the Content-Security-Policy, or a request to another host.
 */
export async function openConsole(server, view = {}, { token = '', path = './', ...options } = {}) {
  browser ??= chromium.connect(inject('browserUrl'));
  const context = await (await browser).newContext({
    viewport: { width: 1440, height: 900 },
    locale: 'en-US',
    timezoneId: 'UTC',
    reducedMotion: 'reduce',
    ...options,
  });
  context.setDefaultTimeout(40_000);

  const { origin, pathname } = new URL(server.url);
  const faults = [];
  context.on('weberror', (error) => faults.push(`Page error: ${error.error().stack}`));
  context.on('request', (request) => {
    if (/^(http|ws)/.test(request.url()) && new URL(request.url()).origin !== origin)
      faults.push(`Request to another host: ${request.url()}`);
  });
  await context.addInitScript(() => {
    addEventListener('securitypolicyviolation', ({ violatedDirective, blockedURI, sourceFile }) => {
      reportError(new Error(`${violatedDirective} blocked ${blockedURI} in ${sourceFile}`));
    });
  });
  if (token) {
    await context.addInitScript(
      ([entry, value]) => location.protocol === 'http:' && sessionStorage.setItem(entry, value),
      [`jsonbql-token:${pathname}`, token],
    );
  }
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });

  const page = await context.newPage();
  await page.goto(new URL(`${path}#${new URLSearchParams(view)}`, server.url).href);
  return page;
}

/** Axe finds nothing serious on the page as it stands, in light and in dark. */
export async function expectAccessible(page) {
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-mantine-color-scheme=${colorScheme}]`).waitFor({ state: 'attached' });
    await page.waitForFunction(() =>
      document.getAnimations().every((animation) => animation.effect.getTiming().iterations === Infinity),
    );
    const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] });
    // Only colours differ between the two.
    const { violations } = await (colorScheme === 'dark' ? axe.withRules('color-contrast') : axe).analyze();
    const serious = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`),
      );
    expect(serious, colorScheme).toEqual([]);
  }
}

/** Waits for the texts of what `locator` finds: `await textsOf(locator).toEqual(['a', 'b'])`. */
export function textsOf(locator) {
  return expect.poll(() => locator.allTextContents());
}
