import { Alert, Button, Checkbox, Group, Modal, Stack, Text } from '@mantine/core';
import { useMutation, useQuery } from '@tanstack/react-query';
import { type ReactNode, useId, useState } from 'react';
import { hasCode, request } from '../api/client.js';
import type { RowKey, Source } from '../api/source.js';
import { rowTitle } from '../data/dataset.js';
import { formatCount } from '../data/format.js';
import classes from './edit.module.css';
import { deleteRow } from './records/table-rows.js';

interface Props {
  readonly source: Source;
  readonly rowKey: RowKey;
  /** The version of the document that the person has seen. */
  readonly version?: number;
  readonly onDeleted: () => void;
  readonly onCancel: () => void;
}

const CHILDREN = `query ($collection: String!, $key: String!) {
  document(collection: $collection, key: $key) { children { totalCount } }
}`;
const DELETE = `mutation ($collection: String!, $key: String!, $cascade: Boolean!, $ifVersion: Int) {
  deleteDocument(collection: $collection, key: $key, cascade: $cascade, ifVersion: $ifVersion) { key }
}`;

export function DeleteDialog({ source, rowKey, version, onDeleted, onCancel }: Props): ReactNode {
  const isDocument = source.kind === 'collection';
  const document = { collection: source.name, key: rowKey.key };
  const [cascade, setCascade] = useState(false);
  const [ifVersion, setIfVersion] = useState(version);

  const children = useQuery({
    queryKey: ['children', useId()],
    queryFn: () => request<{ document: { children: { totalCount: number } } | null }>(CHILDREN, document),
    enabled: isDocument,
    gcTime: 0,
  });
  const deletion = useMutation({
    mutationFn: () =>
      isDocument ? request(DELETE, { ...document, cascade, ifVersion }) : deleteRow(source.name, rowKey),
    onSuccess: () => onDeleted(),
    onError(error) {
      const { version: latest } = hasCode(error, 'VERSION_CONFLICT') ? error.extensions : {};
      if (typeof latest === 'number') setIfVersion(latest);
      if (isDocument) void children.refetch();
    },
  });
  const count = children.data?.document?.children.totalCount ?? 0;
  const isStale = hasCode(deletion.error, 'VERSION_CONFLICT');

  return (
    <Modal opened onClose={onCancel} title={`Delete this ${isDocument ? 'document' : 'row'}?`} centered>
      <Stack gap="sm">
        <Text size="sm" className={classes.wrapping}>
          <strong>{rowTitle(rowKey)}</strong> will be deleted from {source.name}. This cannot be undone.
        </Text>
        {count > 0 && (
          <Checkbox
            color="red"
            label={`Also delete its ${count === 1 ? 'child' : `${formatCount(count)} children`}, and everything below`}
            description="A document cannot be deleted while it has children."
            checked={cascade}
            onChange={(event) => setCascade(event.currentTarget.checked)}
          />
        )}
        {deletion.error && (
          <Alert color="red" title="Nothing was deleted" className={classes.alert}>
            {isStale ? 'Someone changed this document after you opened it.' : deletion.error?.message}
          </Alert>
        )}
        <Group justify="end" gap="xs" mt="xs">
          <Button size="xs" variant="default" data-autofocus onClick={onCancel}>
            Cancel
          </Button>
          <Button
            size="xs"
            color="red"
            disabled={count > 0 && !cascade}
            loading={deletion.isPending}
            onClick={() => deletion.mutate()}
          >
            {isStale ? 'Delete anyway' : 'Delete'}
          </Button>
        </Group>
      </Stack>
    </Modal>
  );
}
