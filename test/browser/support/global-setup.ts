import { existsSync } from 'node:fs';
import { chromium } from 'playwright-core';

const USUAL_PLACES = [
  '/usr/bin/chromium',
  '/usr/bin/google-chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
];

/** Each new window would start a second renderer for a toolbar that nobody sees, which doubles the cost of a test. */
const UNUSED_FEATURES = [
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'InitialWebUI',
  'WebUIReloadButton',
  'PreloadTopChromeWebUI',
  'SpareRendererForSitePerProcess',
  // This list replaces Playwright's, of which these matter here.
  'PaintHolding',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'HttpsUpgrades',
  'NetworkTimeServiceQuerying',
  'PreconnectToSearch',
  'AimEnabled',
  'OptimizationHints',
  'Translate',
  'MediaRouter',
];

/** One Chromium for the whole run: the one at CHROMIUM_PATH, or else the system's. */
export default async function setup({ provide }) {
  const executablePath = process.env.CHROMIUM_PATH ?? USUAL_PLACES.find(existsSync);
  if (!executablePath) throw new Error('Install Chromium, or set CHROMIUM_PATH to a Chromium or Chrome.');
  const server = await chromium.launchServer({
    executablePath,
    host: '127.0.0.1',
    args: ['--disable-gpu', `--disable-features=${UNUSED_FEATURES}`],
  });
  provide('browserUrl', server.wsEndpoint());
  return () => server.close();
}
