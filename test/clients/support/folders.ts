import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../../..');
export const CLIENTS = join(ROOT, 'test/clients');
export const EXAMPLE = join(ROOT, 'examples/earthquakes');
