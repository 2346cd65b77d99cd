import { IconChevronRight } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { Step } from '../../json/path.js';
import { stringifyJson } from '../../json/stringify.js';
import { isObject, type Json, typeOf } from '../../json/value.js';
import { counted, formatCount } from '../data/format.js';
import classes from './row.module.css';

const CHUNK = 100;
const OPEN_LEVELS = 3;
const LONGEST_STRING = 600;

interface Props {
  readonly value: Json;
  readonly path?: readonly Step[];
  /** Keys are sorted, since jsonb hands them back by length. A row's columns have an order of their own. */
  readonly keepsOrder?: boolean;
  /** What stands after a value that has no parts: a readable form of it, and buttons. */
  readonly extras: (path: readonly Step[], value: Json) => ReactNode;
}

type NodeProps = Required<Omit<Props, 'keepsOrder'>>;

const byName = new Intl.Collator('en', { numeric: true });

function entriesOf(value: Json): [Step, Json][] {
  if (Array.isArray(value)) return [...value.entries()];
  return isObject(value) ? Object.entries(value) : [];
}

/** Long lists and long strings are shown a part at a time, so a document of megabytes opens at once. */
export function JsonTree({ value, path = [], keepsOrder, extras }: Props): ReactNode {
  const [shown, setShown] = useState(CHUNK);
  const entries = entriesOf(value);
  if (isObject(value) && !keepsOrder) entries.sort(([a], [b]) => byName.compare(String(a), String(b)));
  return (
    <ul className={classes.tree}>
      {entries.length === 0 && <Leaf {...{ value, path, extras }} />}
      {entries.slice(0, shown).map(([step, child]) => {
        const Node = entriesOf(child).length > 0 ? Branch : Leaf;
        return <Node key={step} value={child} path={[...path, step]} extras={extras} />;
      })}
      {entries.length > shown && (
        <li className={classes.leaf}>
          <button type="button" className={classes.more} onClick={() => setShown(shown * 2)}>
            Show more of the other {formatCount(entries.length - shown)}
          </button>
        </li>
      )}
    </ul>
  );
}

function Key({ step }: { step: Step | undefined }): ReactNode {
  if (step === undefined) return null;
  return (
    <span className={typeof step === 'number' ? classes.index : classes.key}>
      {step === '' ? '""' : step}:
    </span>
  );
}

function Branch({ value, path, extras }: NodeProps): ReactNode {
  const size = entriesOf(value).length;
  const [isOpen, setOpen] = useState(path.length < OPEN_LEVELS && size <= (Array.isArray(value) ? 12 : 40));
  return (
    <li>
      <button
        type="button"
        className={classes.branch}
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        <IconChevronRight size={13} aria-hidden />
        <Key step={path.at(-1)} />{' '}
        <span className={classes.size}>
          {Array.isArray(value) ? `[${counted(size, 'item')}]` : `{${counted(size, 'key')}}`}
        </span>
      </button>
      {isOpen && <JsonTree {...{ value, path, extras }} />}
    </li>
  );
}

function Leaf({ value, path, extras }: NodeProps): ReactNode {
  const [isWhole, setWhole] = useState(false);
  const text = typeof value === 'string' ? `"${value}"` : stringifyJson(value);
  const isCut = !isWhole && text.length > LONGEST_STRING;
  return (
    <li className={classes.leaf}>
      <Key step={path.at(-1)} />{' '}
      <span className={classes.value} data-type={typeOf(value)}>
        {isCut ? text.slice(0, LONGEST_STRING).toWellFormed() : text}
        {isCut && (
          <button type="button" className={classes.more} onClick={() => setWhole(true)}>
            … show all {formatCount(text.length - 2)} characters
          </button>
        )}
        {extras(path, value)}
      </span>
    </li>
  );
}
