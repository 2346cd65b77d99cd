import { CloseButton, Kbd, TextInput } from '@mantine/core';
import { useDebouncedCallback, useHotkeys } from '@mantine/hooks';
import { IconSearch } from '@tabler/icons-react';
import { type ReactNode, useRef, useState } from 'react';
import { CHEAP_TO_SCAN, type Profile } from '../data/profile.js';
import { changeView } from '../data/view.js';
import { hasOpenDialog } from '../parts/dialogs.js';
import classes from './filter.module.css';
import { searchesWords } from './search.js';

/** It searches as a person types, or on Enter where a search is costly. */
export function SearchBox({ profile, search = '' }: { profile: Profile; search?: string }): ReactNode {
  const [text, setText] = useState(search);
  // The URL's search replaces the text, unless it is only the echo of what was typed.
  const [sent, setSent] = useState<string>();
  const [seen, setSeen] = useState(search);
  if (seen !== search) {
    setSeen(search);
    setSent(undefined);
    if (search !== sent) setText(search);
  }
  const input = useRef<HTMLInputElement>(null);
  useHotkeys([['slash', () => hasOpenDialog() || input.current?.select()]]);

  const applySoon = useDebouncedCallback(apply, 250);
  function apply(typed: string): void {
    applySoon.cancel();
    const wanted = typed.trim();
    if (wanted === search) return;
    setSent(wanted);
    // One search is one step of the history, however many keys it took.
    changeView({ search: wanted }, { replace: search !== '' && wanted !== '' });
  }

  function clear(): void {
    setText('');
    apply('');
    input.current?.focus();
  }

  return (
    <search className={classes.search}>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          apply(text);
        }}
      >
        <TextInput
          ref={input}
          size="xs"
          aria-label="Search"
          aria-keyshortcuts="/"
          placeholder={searchesWords(profile) ? 'Search for whole words' : 'Search'}
          enterKeyHint="search"
          leftSection={<IconSearch size={15} stroke={1.75} aria-hidden />}
          rightSection={
            text || search ? (
              <CloseButton size="sm" aria-label="Clear the search" onClick={clear} />
            ) : (
              <Kbd size="xs" aria-hidden>
                /
              </Kbd>
            )
          }
          value={text}
          onChange={({ target: { value } }) => {
            setText(value);
            if (profile.sample.size <= CHEAP_TO_SCAN) applySoon(value);
          }}
        />
      </form>
    </search>
  );
}
