import { Button, FileButton, Text } from '@mantine/core';
import { IconFileCode, IconFileImport } from '@tabler/icons-react';
import { type ReactNode, useRef } from 'react';
import classes from './import.module.css';

function formatSize(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${['bytes', 'kB', 'MB', 'GB'][power]}`;
}

export function FileChoice({
  file,
  onChange,
}: {
  file: File | undefined;
  onChange: (file: File) => void;
}): ReactNode {
  // Or choosing the same file again, once it is mended, would do nothing.
  const reset = useRef<() => void>(null);
  const button = (
    <FileButton
      resetRef={reset}
      onChange={(chosen) => {
        if (chosen) onChange(chosen);
        reset.current?.();
      }}
    >
      {(props) => (
        <Button {...props} size="xs" variant="default" flex="none" data-autofocus={!file || undefined}>
          {file ? 'Change' : 'Choose a file'}
        </Button>
      )}
    </FileButton>
  );
  if (file) {
    return (
      <div className={classes.file}>
        <IconFileCode size={22} stroke={1.5} aria-hidden />
        <Text size="sm" fw={500} truncate>
          {file.name}
        </Text>
        <Text size="xs" c="dimmed" flex="1 0 auto">
          {formatSize(file.size)}
        </Text>
        {button}
      </div>
    );
  }
  return (
    <div className={classes.dropZone}>
      <IconFileImport size={36} stroke={1.25} aria-hidden />
      <Text fw={500}>Drop a JSON file here</Text>
      <Text size="xs" c="dimmed">
        An array, JSON Lines, or a list under a key as in GeoJSON. It may be gzipped.
      </Text>
      {button}
    </div>
  );
}
