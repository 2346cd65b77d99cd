import { quote, RequestError } from '../errors.js';
import { formatPath, type Step } from '../json/path.js';
import type { JsonType } from '../json/value.js';
import type { Interest } from './scanner.js';

/** A value on the way to the list, or the list itself. */
interface Level {
  readonly type: JsonType;
  readonly line: number;
  /** The first few, for a message. */
  readonly keys: string[];
  key?: string;
  children: number;
  hasNextStep: boolean;
}

const SHOWN_KEYS = 10;

/** Follows a path into each top-level value, and keeps the elements of the list at its end. */
export class ListFinder {
  private readonly levels: Level[] = [];

  constructor(private readonly path: readonly Step[]) {
    if (path.some((step) => typeof step === 'number' && step < 0)) {
      throw this.error('a file is read once from its start, so an index cannot count from the end');
    }
  }

  get isInsideValue(): boolean {
    return this.levels.length > 0;
  }

  start(type: JsonType, line: number): Interest {
    const parent = this.levels.at(-1);
    if (parent) {
      const wanted = this.path[this.levels.length - 1];
      if (wanted === undefined && parent.type === 'array') return 'keep';
      const index = parent.children++;
      if ((parent.key ?? index) !== wanted) return 'skip';
      if (parent.hasNextStep) throw this.error(`the key ${quote(`${wanted}`)} is repeated on line ${line}`);
      parent.hasNextStep = true;
    }
    this.levels.push({ type, line, keys: [], children: 0, hasNextStep: false });
    return 'enter';
  }

  key(name: string): void {
    const level = this.levels.at(-1);
    if (!level) return;
    level.key = name;
    if (level.keys.length < SHOWN_KEYS) level.keys.push(quote(name));
  }

  leave(): void {
    const level = this.levels.pop();
    const depth = this.levels.length;
    if (!level || (depth === this.path.length ? level.type === 'array' : level.hasNextStep)) return;
    const place = depth === 0 ? 'the top-level value' : quote(formatPath(this.path.slice(0, depth)));
    throw this.error(`${place} (line ${level.line}) is ${describe(level)}`);
  }

  private error(reason: string): RequestError {
    const path = quote(formatPath(this.path));
    return new RequestError('BAD_USER_INPUT', `Cannot read a list at --records ${path}: ${reason}.`);
  }
}

function describe({ type, keys, children }: Level): string {
  if (type === 'array') return `a list of length ${children}`;
  if (type !== 'object') return type === 'null' ? 'null' : `a ${type}`;
  if (children === 0) return 'an empty object';
  const more = children > keys.length ? ` and ${children - keys.length} more` : '';
  return `an object with the ${children === 1 ? 'key' : 'keys'} ${keys.join(', ')}${more}`;
}
