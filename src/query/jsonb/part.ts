import { type SQL, sql } from 'drizzle-orm';
import { isSingle, parsePath } from '../../json/path.js';
import type { Json } from '../../json/value.js';
import { json } from '../operands.js';
import type { Compilation } from '../scope.js';
import { bind } from '../sql.js';
import { comparable, matchesAt, valueAt } from './access.js';
import { allMatches, readJsonPath } from './json-path.js';

export interface PartRequest {
  readonly path?: Json;
  readonly jsonPath?: Json;
  readonly default?: Json;
}

/** The part of a jsonb value that a client selects. */
export function selectPart(root: SQL, request: PartRequest, compilation: Compilation): SQL {
  const { path: pathInput = null, jsonPath = null, default: fallback = null } = request;
  const path = parsePath(pathInput ?? '', 'path', compilation.settings.limits);
  let part = isSingle(path) ? valueAt(root, path) : matchesAt(root, path);
  if (jsonPath !== null) {
    if (!isSingle(path)) {
      throw compilation
        .argument('path')
        .invalid('path', pathInput, 'expected no [*] when jsonPath is given too');
    }
    part = allMatches(part, readJsonPath(jsonPath, {}, compilation.argument('jsonPath')));
  }
  if (fallback === null) return part;
  return sql`coalesce(${comparable(part)}, ${bind(json.read(fallback, compilation.argument('default')).text, 'jsonb')})`;
}
