import { partAt } from '../../../json/edit.js';
import { formatPath } from '../../../json/path.js';
import { isNumber, isObject, type Json, numberText } from '../../../json/value.js';
import { type Layout, recordsOf } from './layouts.js';

type KeyPath = readonly string[];

export interface Preview {
  readonly first: Json;
  /** Where every sampled record has a text or a number of its own. */
  readonly keyPaths: readonly KeyPath[];
  /** One of those, if its name says that it is the key. */
  readonly likelyKey?: KeyPath;
  /** Where records have lists of texts. */
  readonly tagPaths: readonly KeyPath[];
  /** The lines wrap documents, and are meant for `jsonbql import --restore`. */
  readonly isExport: boolean;
}

const SAMPLE = 200;
const DEEPEST = 3;

export function asText(value: Json | undefined): string | undefined {
  if (isNumber(value)) return numberText(value);
  return typeof value === 'string' ? value : undefined;
}

export async function previewOf(file: Blob, layout: Layout): Promise<Preview> {
  const sample: Json[] = [];
  for await (const records of recordsOf(file, layout)) {
    sample.push(...records.slice(0, SAMPLE - sample.length).map(({ value }) => value));
    if (sample.length === SAMPLE) break;
  }
  const [first] = sample;
  if (first === undefined) throw new Error('The file holds no records.');

  const paths = [
    ...new Map(
      sample.flatMap((record) => pathsIn(record, [])).map((path) => [formatPath(path), path]),
    ).values(),
  ];
  const keyPaths = pathsIn(first, []).filter((path) => {
    const keys = new Set(sample.map((record) => asText(partAt(record, path))));
    return keys.size === sample.length && !keys.has(undefined) && !keys.has('');
  });
  const isTagList = (part: Json | undefined): boolean =>
    Array.isArray(part) && part.length > 0 && part.every((item) => typeof item === 'string');
  return {
    first,
    keyPaths,
    likelyKey: keyPaths.find((path) => /^(_?id|key|uuid|_id\.\$oid)$/i.test(formatPath(path))),
    tagPaths: paths.filter((path) => sample.some((record) => isTagList(partAt(record, path)))),
    isExport:
      isObject(first) &&
      'formatVersion' in first &&
      ['definition', 'index', 'collection'].some((key) => key in first),
  };
}

function pathsIn(value: Json, path: KeyPath): KeyPath[] {
  if (!isObject(value)) return path.length > 0 ? [path] : [];
  return path.length < DEEPEST
    ? Object.entries(value).flatMap(([key, part]) => pathsIn(part, [...path, key]))
    : [];
}
