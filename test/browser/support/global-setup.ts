import { existsSync } from 'node:fs';
import { chromium } from 'playwright-core';

const USUAL_PLACES = [
  '/usr/bin/chromium',
  '/usr/bin/google-chrome',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
];

/** One Chromium for the whole run: the one at CHROMIUM_PATH, or else the system's. */
export default async function setup({ provide }) {
  const executablePath = process.env.CHROMIUM_PATH ?? USUAL_PLACES.find(existsSync);
  if (!executablePath) throw new Error('Install Chromium, or set CHROMIUM_PATH to a Chromium or Chrome.');
  const server = await chromium.launchServer({ executablePath, host: '127.0.0.1', args: ['--disable-gpu'] });
  provide('browserUrl', server.wsEndpoint());
  return () => server.close();
}
