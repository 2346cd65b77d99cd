import { FILTERS } from './dataset.mjs';
import { filteredPage, orderedPage } from './requests.mjs';
import { deepPage } from './workloads/depth.mjs';
import { importAgainstCopy } from './workloads/import.mjs';
import { memory } from './workloads/memory.mjs';
import { againstPeers } from './workloads/peers.mjs';
import { tenfold } from './workloads/scale.mjs';

const { common, farEnd, rare, middling } = FILTERS;

/** By the name that --only takes: how it is measured, and with what. */
export const WORKLOADS = {
  'page-20': [againstPeers, { title: 'Filtered page of 20', filters: common, connections: 16, atLeast: 1.5 }],
  'page-new': [
    againstPeers,
    {
      title: 'Filtered page of 20, no request repeated',
      // More distinct requests than jsonbql remembers.
      filters: Array.from({ length: 600 }, (_, serial) => ({ ...common[serial % common.length], serial })),
      connections: 16,
      atLeast: 1.5,
    },
  ],
  'page-100': [
    againstPeers,
    { title: 'Filtered page of 100', filters: common, first: 100, connections: 16, atLeast: 2 },
  ],
  'far-key': [againstPeers, { title: 'Far end, key order', filters: farEnd, order: 'key', atLeast: 8 }],
  'far-time': [againstPeers, { title: 'Far end, time order', filters: farEnd, atLeast: 8 }],
  rare: [againstPeers, { title: 'A rare value', filters: rare, atLeast: 1 }],
  middling: [againstPeers, { title: 'A middling value', filters: middling, atLeast: 1 }],
  'deep-key': [deepPage, { title: 'key order', order: { field: 'KEY' }, column: 'key' }],
  'deep-time': [deepPage, { title: 'time order', order: { field: 'CREATED_AT' }, column: 'created_at' }],
  'deep-path': [
    deepPage,
    { title: 'indexed path order', order: { path: 'total' }, column: `(data -> 'total')::numeric` },
  ],
  'scale-filter': [
    tenfold,
    {
      title: 'A filtered page',
      requests: common.map((filter) => filteredPage.jsonbql(filter, { order: 'time', first: 20 })),
    },
  ],
  'scale-path': [
    tenfold,
    {
      title: 'A page in indexed path order',
      requests: ['ASC', 'DESC'].map((direction) => orderedPage({ orderBy: { path: 'total', direction } })),
      indexedPath: 'total',
    },
  ],
  memory: [memory],
  import: [importAgainstCopy],
};
