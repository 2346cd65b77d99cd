import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useId } from 'react';
import type { RowKey, Source } from '../api/source.js';
import { Failure, Loading } from '../parts/notice.js';
import { RecordForm } from './record-form.js';
import { openDocument } from './records/documents.js';
import { openRow } from './records/table-rows.js';

interface Props {
  readonly source: Source;
  /** Left out: a new record. */
  readonly rowKey?: RowKey;
  readonly onSaved: (rowKey: RowKey) => void;
  readonly onCancel: () => void;
  readonly onDirtyChange?: (isDirty: boolean) => void;
}

export function RecordEditor({ source, rowKey, ...props }: Props): ReactNode {
  // Read once for this editor: a refresh of the console must not change the form under someone's hands.
  const { data, error, refetch } = useQuery({
    queryKey: ['editable', useId()],
    queryFn: () => (source.kind === 'collection' ? openDocument : openRow)(source.name, rowKey),
    staleTime: 'static',
    gcTime: 0,
  });
  if (data) return <RecordForm editable={data} {...props} />;
  return error ? <Failure error={error} onRetry={refetch} /> : <Loading />;
}
