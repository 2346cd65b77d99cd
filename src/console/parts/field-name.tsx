import {
  IconBraces,
  IconBrackets,
  IconBracketsContain,
  IconClock,
  IconCode,
  IconFingerprint,
  IconHash,
  IconKey,
  IconLetterCase,
  IconList,
  IconQuestionMark,
  IconToggleLeft,
  type TablerIcon,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { type Field, isList, type ValueType } from '../data/field.js';
import classes from './parts.module.css';

const ICONS: Readonly<Record<ValueType, TablerIcon>> = {
  text: IconLetterCase,
  number: IconHash,
  boolean: IconToggleLeft,
  time: IconClock,
  epochSeconds: IconClock,
  epochMilliseconds: IconClock,
  choice: IconList,
  token: IconFingerprint,
  object: IconBraces,
  range: IconBracketsContain,
  xml: IconCode,
  mixed: IconQuestionMark,
};

export function FieldIcon({ field, isKey }: { field: Field; isKey?: boolean }): ReactNode {
  const Icon = isKey ? IconKey : isList(field) ? IconBrackets : ICONS[field.type];
  return <Icon size={14} stroke={1.75} className={classes.icon} aria-hidden />;
}

/** The label, with the way to it fainter than its last key. That way is cut first when room is short. */
export function FieldName({ field: { label, name } }: { field: Field }): ReactNode {
  return (
    <span className={classes.name}>
      {label !== name && <span className={classes.way}>{label.slice(0, -name.length)}</span>}
      <span className={classes.last}>{name}</span>
    </span>
  );
}
