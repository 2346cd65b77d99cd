import { CloseButton, Kbd, TextInput } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { IconSearch } from '@tabler/icons-react';
import { type ReactNode, useRef, useState } from 'react';
import { changeView } from '../data/view.js';
import classes from './filter.module.css';

/** It searches on Enter: the search is for whole words, so half a word would find nothing. */
export function SearchBox({ search = '' }: { search?: string }): ReactNode {
  const [draft, setDraft] = useState({ search, text: search });
  if (draft.search !== search) setDraft({ search, text: search });
  const input = useRef<HTMLInputElement>(null);
  useHotkeys(
    [['slash', () => document.querySelector('[role=dialog]') || input.current?.select()]],
    undefined,
  );

  function clear(): void {
    setDraft({ search, text: '' });
    changeView({ search: undefined });
    input.current?.focus();
  }

  return (
    <search className={classes.search}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          changeView({ search: draft.text.trim() });
        }}
      >
        <TextInput
          ref={input}
          size="xs"
          aria-label="Search"
          aria-keyshortcuts="/"
          placeholder="Search for words"
          enterKeyHint="search"
          leftSection={<IconSearch size={15} stroke={1.75} aria-hidden />}
          rightSection={
            draft.text || search ? (
              <CloseButton size="sm" aria-label="Clear the search" onClick={clear} />
            ) : (
              <Kbd size="xs" aria-hidden>
                /
              </Kbd>
            )
          }
          value={draft.text}
          onChange={(event) => setDraft({ search, text: event.target.value })}
        />
      </form>
    </search>
  );
}
