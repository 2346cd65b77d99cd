import { Alert, Button, Group, Loader, NativeSelect, Radio, Stack, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useId, useState } from 'react';
import { formatPath, type Step } from '../../../json/path.js';
import frame from '../edit.module.css';
import { formatJson } from '../model/json-text.js';
import type { Plan } from './batches.js';
import classes from './import.module.css';
import { type Layout, layoutsOf } from './layouts.js';
import { previewOf } from './preview.js';

interface Props {
  readonly file: File;
  readonly collection: string | undefined;
  readonly onStart: (plan: Plan) => void;
  readonly onCancel: () => void;
}

const SHOWN_CHARACTERS = 3000;
const ONCE = { staleTime: 'static', gcTime: 0 } as const;
const ON_CONFLICT = [
  ['SKIP', 'Keep the stored one'],
  ['REPLACE', 'Replace it'],
  ['MERGE', 'Merge into it'],
] as const;

function describeLayout({ path }: Layout): string {
  if (!path) return 'Each top-level value';
  return path.length === 0 ? 'The items of the array' : `The items of ${formatPath(path)}`;
}

function pathOptions(none: string, paths: readonly (readonly Step[])[]): { value: string; label: string }[] {
  return [{ value: '', label: none }, ...paths.map(formatPath).map((value) => ({ value, label: value }))];
}

export function PlanForm({ file, collection, onStart, onCancel }: Props): ReactNode {
  const id = useId();
  const [name, setName] = useState(
    collection ?? file.name.replace(/(\.[a-z]*json[a-z]*|\.txt)?(\.gz)?$/i, ''),
  );
  const [position, setPosition] = useState(0);
  const [key, setKey] = useState<string>();
  const [tags, setTags] = useState('');
  const [onConflict, setOnConflict] = useState<Plan['onConflict']>('SKIP');

  const layouts = useQuery({ queryKey: ['layouts', id], queryFn: () => layoutsOf(file), ...ONCE });
  const layout = layouts.data?.[position];
  const { data: preview, error: unreadable } = useQuery({
    queryKey: ['preview', id, position],
    queryFn: () => previewOf(file, layout ?? {}),
    enabled: layout !== undefined,
    ...ONCE,
  });
  const error = layouts.error ?? unreadable;
  const keyPath =
    key === undefined ? preview?.likelyKey : preview?.keyPaths.find((path) => formatPath(path) === key);
  const tagsPath = preview?.tagPaths.find((path) => formatPath(path) === tags);
  const first = preview && formatJson(preview.first);

  return (
    <form
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        if (layout)
          onStart({
            file,
            layout,
            collection: name.trim(),
            keyPath,
            tagsPath,
            onConflict: keyPath ? onConflict : 'SKIP',
          });
      }}
    >
      <Stack gap="sm">
        <div className={classes.columns}>
          <TextInput
            label="Collection"
            required
            data-autofocus
            autoComplete="off"
            value={name}
            onChange={(event) => setName(event.currentTarget.value)}
          />
          {layouts.data && (
            <NativeSelect
              label="Records"
              data={layouts.data.map((each, index) => ({
                value: String(index),
                label: describeLayout(each),
              }))}
              value={position}
              onChange={(event) => {
                setPosition(Number(event.currentTarget.value));
                setKey(undefined);
              }}
            />
          )}
          {preview && (
            <>
              <NativeSelect
                label="Key"
                data={pathOptions('Generated', preview.keyPaths)}
                value={formatPath(keyPath ?? [])}
                onChange={(event) => setKey(event.currentTarget.value)}
              />
              <NativeSelect
                label="Tags"
                data={pathOptions('None', preview.tagPaths)}
                value={formatPath(tagsPath ?? [])}
                onChange={(event) => setTags(event.currentTarget.value)}
              />
            </>
          )}
        </div>
        {keyPath && (
          <Radio.Group label="If a document has that key already" value={onConflict} onChange={setOnConflict}>
            <Group className={frame.options}>
              {ON_CONFLICT.map(([value, label]) => (
                <Radio key={value} value={value} label={label} />
              ))}
            </Group>
          </Radio.Group>
        )}
        {preview?.isExport && (
          <Alert color="yellow" title="This looks like an export" className={frame.alert}>
            Here each line becomes one new document, wrapping and all. To get the documents back as they were,
            run jsonbql import --restore.
          </Alert>
        )}
        {error && (
          <Alert color="red" title="The file cannot be read" className={frame.alert}>
            {error.message}
          </Alert>
        )}
        {!preview && !error && <Loader size="sm" mx="auto" role="status" aria-label="Reading the file" />}
        {first && (
          <div>
            <Text size="sm" fw={500} id={id}>
              First record
            </Text>
            {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to reach what scrolls */}
            <section className={classes.preview} tabIndex={0} aria-labelledby={id}>
              {first.length > SHOWN_CHARACTERS ? `${first.slice(0, SHOWN_CHARACTERS)}…` : first}
            </section>
          </div>
        )}
        <Group justify="end" gap="xs" mt="xs">
          <Button size="xs" variant="default" onClick={onCancel}>
            Cancel
          </Button>
          <Button size="xs" type="submit" disabled={!preview || name.trim() === ''}>
            Import
          </Button>
        </Group>
      </Stack>
    </form>
  );
}
