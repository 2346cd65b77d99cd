import { Button, Checkbox, Popover, TextInput } from '@mantine/core';
import { IconSearch } from '@tabler/icons-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import type { Field } from '../data/field.js';
import type { Profile } from '../data/profile.js';
import { FieldOption } from './field-option.js';
import { findFields } from './field-search.js';
import classes from './parts.module.css';

interface Props {
  readonly profile: Profile;
  readonly chosen: readonly Field[];
  readonly offers?: (field: Field) => boolean;
  /** Undefined goes back to the console's own choice. */
  readonly onChange: (ids: string[] | undefined) => void;
  /** The button that opens it. */
  readonly children: ReactElement;
}

export function FieldPicker({ children, ...props }: Props): ReactNode {
  return (
    <Popover position="bottom-end" width={380} trapFocus returnFocus>
      <Popover.Target>{children}</Popover.Target>
      <Popover.Dropdown p={0} maw="calc(100vw - 16px)">
        <Choices {...props} />
      </Popover.Dropdown>
    </Popover>
  );
}

function Choices({ profile, chosen, offers = () => true, onChange }: Omit<Props, 'children'>): ReactNode {
  const [text, setText] = useState('');
  // Those chosen at the start stay on top, so that nothing moves under the pointer.
  const [first] = useState(chosen);
  const found = findFields(profile, text, first).filter(offers);
  const ids = chosen.map(({ id }) => id);
  const toggle = ({ id }: Field): void =>
    onChange(ids.includes(id) ? ids.filter((other) => other !== id) : [...ids, id]);

  return (
    <>
      <TextInput
        m={8}
        size="xs"
        aria-label="Find a path"
        placeholder="Find a path, or type one"
        leftSection={<IconSearch size={14} aria-hidden />}
        value={text}
        onChange={(event) => setText(event.target.value)}
        onKeyDown={(event) => event.key === 'Enter' && text && found[0] && toggle(found[0])}
      />
      <div className={classes.choices}>
        {found.map((field) => (
          <Checkbox
            key={field.id}
            size="xs"
            classNames={{ root: classes.choice, labelWrapper: classes.choiceLabel }}
            label={<FieldOption field={field} />}
            aria-label={field.label}
            checked={ids.includes(field.id)}
            onChange={() => toggle(field)}
          />
        ))}
        {found.length === 0 && <p className={classes.nothing}>No path matches.</p>}
      </div>
      <div className={classes.pickerFoot}>
        <Button size="compact-xs" variant="subtle" onClick={() => onChange(undefined)}>
          Reset
        </Button>
        <Button size="compact-xs" variant="subtle" color="gray" onClick={() => onChange([])}>
          None
        </Button>
      </div>
    </>
  );
}
