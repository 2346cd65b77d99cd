import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

// A block of code names the file that it shows, after its language. The other tests run those files.

test.each(readdirSync('docs/clients'))('the code in %s is the code that is tested', (page) => {
  const blocks = [
    ...readFileSync(`docs/clients/${page}`, 'utf8').matchAll(/^```(\w+) ?(.*)\n([\s\S]*?)^```$/gm),
  ];
  const code = blocks.filter(([, language]) => language !== 'sh');
  expect(code).not.toEqual([]);
  for (const [, , file, text] of code) expect(text, file).toBe(readFileSync(file, 'utf8'));
});
