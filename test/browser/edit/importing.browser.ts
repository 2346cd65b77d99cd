import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ExactNumber } from '../../../src/json/value.js';
import { useServer } from '../../support/server.js';
import { expectAccessible, openConsole, textsOf } from '../support/page.js';
import { documentsIn, expectData } from './editor.js';

const api = useServer();

async function openImport() {
  const page = await openConsole(api);
  await page.getByRole('button', { name: 'Import' }).first().waitFor();
  const dialog = page.getByRole('dialog', { name: 'Import a file' });
  return {
    page,
    dialog,
    alert: dialog.getByRole('alert'),
    click: (name) => dialog.getByRole('button', { name, exact: true }).click(),
    drop: (name, text) =>
      page.evaluate(
        ([name, text]) => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(new File([text], name));
          document.body.dispatchEvent(
            new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }),
          );
        },
        [name, text],
      ),
  };
}

const lines = (count) => Array.from({ length: count }, (_, n) => JSON.stringify({ n })).join('\n');
const isUpsert = (route) => route.request().postData().includes('upsertDocuments');

test('a dropped GeoJSON file becomes a collection, with its keys, tags and digits', async () => {
  const { page, dialog, alert, click, drop } = await openImport();
  await drop(
    'places.geojson',
    '{"bbox": [0, 1], "features": [{"id": "a", "kinds": ["x"], "n": 9007199254740993}, {"id": 7}]}',
  );

  await dialog.getByLabel('Tags').selectOption('kinds');
  await expectAccessible(page);
  await click('Import');
  await textsOf(alert).toEqual(['The file is imported2 records for places: 2 created.']);
  await click('Open the collection');
  await page.getByRole('heading', { name: 'places' }).waitFor();
  expect(await documentsIn(api, 'places')).toMatchObject([
    { key: '7', tags: [] },
    { key: 'a', tags: ['x'] },
  ]);
  await expectData(api, 'places', 'a', { id: 'a', kinds: ['x'], n: new ExactNumber('9007199254740993') });
});

test.each([
  ['by default', undefined, { old: true }],
  ['unless that is chosen', 'Replace it', { id: 'a' }],
])('a stored document is not overwritten %s', async (_name, choice, data) => {
  const collection = await api.collectionOf({ a: { old: true } });
  const { page, dialog, alert, click } = await openImport();

  await page.getByRole('button', { name: 'Import' }).first().click();
  await dialog.locator('input[type=file]').setInputFiles({
    name: 'a.jsonl.gz',
    mimeType: 'application/gzip',
    buffer: gzipSync('{"id":"a"}\n{"id":"b"}'),
  });
  await dialog.getByLabel('Collection').fill(collection);
  if (choice) await dialog.getByLabel(choice).check();
  await click('Import');
  await alert.waitFor();
  expect((await documentsIn(api, collection)).map((row) => row.data)).toEqual([data, { id: 'b' }]);
});

test('a broken file is refused with its line, even far down, and nothing is stored', async () => {
  const { dialog, alert, click, drop } = await openImport();
  await drop('table.json', 'id,name\n1,Ann');
  await alert.getByText('It seems to be CSV').waitFor();

  await drop('late.jsonl', `${lines(30_000)}\n{"n": oops}`);
  await dialog.getByText('First record').waitFor();
  await click('Import');
  await alert.getByText('Invalid JSON in record 30001 (line 30001) at column 7').waitFor();
  expect(await alert.textContent()).toMatch(/Nothing was stored\.$/);
  expect(await documentsIn(api, 'late')).toEqual([]);
});

test('an import shows its progress, can be stopped and resumed, and says what a lost connection left', async () => {
  const { page, dialog, alert, click, drop } = await openImport();
  const waiting = [];
  await page.route('**/graphql', (route) => (isUpsert(route) ? waiting.push(route) : route.continue()));
  const nextBatch = async () => {
    await expect.poll(() => waiting.length).toBe(1);
    return waiting.pop();
  };

  await drop('many.jsonl', lines(2000));
  await click('Import');
  await (await nextBatch()).continue();
  const second = await nextBatch();
  await dialog.getByText('Stored 500 of 2,000 records.').waitFor();
  expect(await dialog.getByRole('progressbar').getAttribute('aria-valuenow')).toBe('25');
  await click('Stop');
  await second.continue();
  await alert
    .getByText(
      'The first 1,000 of 2,000 records went into many, and stay there: 1,000 created. The other 1,000 were not stored.',
    )
    .waitFor();
  await expectAccessible(page);

  await click('Go on');
  await (await nextBatch()).abort();
  await alert
    .getByText('did not confirm records 1,001 to 1,500, so they may be stored or not. The other 500 were not')
    .waitFor();
  expect((await documentsIn(api, 'many')).map(({ data }) => data.n)).toEqual([...Array(1000).keys()]);
});
