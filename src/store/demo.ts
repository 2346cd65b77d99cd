import { createReadStream } from 'node:fs';
import { describeRecord, readRecords } from '../files/read-records.js';
import { partAt } from '../json/edit.js';
import { hasDocuments } from './collections.js';
import { type Draft, draftOf } from './documents/draft.js';
import type { Store } from './store.js';
import { importDrafts, refreshStatistics } from './transfer/import.js';

const COLLECTION = 'earthquakes';
const FILE = new URL('../../demo/earthquakes.json.gz', import.meta.url);

/** Loads the USGS earthquakes unless the collection has documents, and returns how many it added. */
export async function loadDemo(store: Store): Promise<number> {
  if (await hasDocuments(store, COLLECTION)) return 0;
  const { limits } = store.settings;
  async function* drafts(): AsyncGenerator<Draft[]> {
    for await (const records of readRecords(createReadStream(FILE), { limits, recordsPath: ['features'] })) {
      yield records.map((record) => {
        const data = record.value;
        const key = String(partAt(data, ['id']));
        const tags = String(partAt(data, ['properties', 'types']))
          .split(',')
          .filter(Boolean);
        return draftOf({ collection: COLLECTION, key, data, tags }, { at: describeRecord(record) }, limits);
      });
    }
  }
  // Another server may be loading it at this moment.
  const tally = await importDrafts(store, COLLECTION, drafts(), 'SKIP');
  await refreshStatistics(store, tally);
  return tally.CREATED;
}
