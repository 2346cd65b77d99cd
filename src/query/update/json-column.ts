import { parseJson } from '../../json/parse.js';
import { storableJson } from '../../json/storable.js';
import { stringifyJson } from '../../json/stringify.js';
import { listType } from '../input-type.js';
import type { Update } from '../kind.js';
import { readList, readObject } from '../operands.js';
import { bind } from '../sql.js';
import { compileJsonUpdate, jsonUpdateType } from './json-update.js';

/** The path edits of documents, on a json or jsonb column. */
export const jsonColumnUpdate: Update = {
  type: listType(jsonUpdateType),
  readsStored: true,
  compile(input, scope) {
    const edit = compileJsonUpdate(input, scope);
    const onlyRemoves = readList(input, scope).every((step) => 'unset' in readObject(step, scope));
    return (current, stored) => {
      if (stored === null && onlyRemoves) return current;
      const before = stored === null ? undefined : parseJson(stored, scope.limits);
      const unchanged = before === undefined ? undefined : stringifyJson(before);
      const after = storableJson(edit(before), scope.at, scope.limits);
      // As `json`, the text is assigned to either type of column, and keeps its order of keys in a json one.
      return after === unchanged ? current : bind(after, 'json');
    };
  },
};
