import type { ReactNode } from 'react';
import type { Draft, Maybe } from '../model/draft.js';
import type { Field, Problem } from '../model/field.js';

export interface FieldProps {
  readonly field: Field;
  readonly draft: Draft;
  readonly onChange: (draft: Draft) => void;
  /** Their paths start at this value. */
  readonly problems: readonly Problem[];
  /** What the database has here. Left out: the value is part of something new. */
  readonly stored?: { readonly value: Maybe };
}

/** The props that all of Mantine's inputs share. */
export interface Frame {
  readonly id: string;
  readonly label: ReactNode;
  readonly description?: string;
  readonly error?: ReactNode;
  readonly required: boolean;
}

export interface WidgetProps extends FieldProps {
  readonly frame: Frame;
}

export type WidgetComponent = (props: WidgetProps) => ReactNode;

export function problemsAt(problems: readonly Problem[], step: string | number): Problem[] {
  return problems
    .filter(({ path }) => path[0] === step)
    .map(({ path, message }) => ({ path: path.slice(1), message }));
}

/** For a control that Mantine does not tie to its frame. */
export function describedBy({ id, error, description }: Frame): string | undefined {
  return [error && `${id}-error`, description && `${id}-description`].filter(Boolean).join(' ') || undefined;
}
