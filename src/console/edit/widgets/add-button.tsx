import { Button } from '@mantine/core';
import { IconPlus } from '@tabler/icons-react';
import type { MouseEvent, ReactNode } from 'react';
import { flushSync } from 'react-dom';

export const CONTROLS = 'input:not([tabindex="-1"], [type=hidden]), textarea, [contenteditable=true]';

/** Adds a row just above itself, and moves the focus into it. */
export function AddButton({ onAdd, children }: { onAdd: () => void; children: ReactNode }): ReactNode {
  const add = ({ currentTarget }: MouseEvent): void => {
    const parent = currentTarget.parentElement;
    flushSync(onAdd);
    const row = currentTarget.isConnected ? currentTarget.previousElementSibling : parent;
    row?.querySelector<HTMLElement>(CONTROLS)?.focus();
  };
  return (
    <Button
      data-add
      variant="default"
      size="compact-sm"
      fz="xs"
      w="fit-content"
      leftSection={<IconPlus size={14} aria-hidden />}
      onClick={add}
    >
      {children}
    </Button>
  );
}

/** For a row's own button that removes it, and with it the focus. */
export function focusAddButton({ currentTarget }: MouseEvent): void {
  currentTarget.closest('[data-rows]')?.querySelector<HTMLElement>(':scope > [data-add]')?.focus();
}
