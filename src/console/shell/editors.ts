import { type ComponentType, lazy } from 'react';
import type { RowKey, Source } from '../api/source.js';

const modules = import.meta.glob<Record<string, ComponentType<object>>>(
  '../edit/{record-editor,delete-dialog,import-dialog}.tsx',
);

function load<Props extends object>(file: string, name: string): ComponentType<Props> {
  return lazy(async () => ({
    default: (await modules[`../edit/${file}.tsx`]?.())?.[name] ?? (() => null),
  })) as ComponentType<Props>;
}

export const RecordEditor = load<{
  source: Source;
  rowKey?: RowKey;
  onDirtyChange(isDirty: boolean): void;
  onSaved(key: RowKey): void;
  onCancel(): void;
}>('record-editor', 'RecordEditor');
export const DeleteDialog = load<{
  source: Source;
  rowKey: RowKey;
  version?: number;
  onDeleted(): void;
  onCancel(): void;
}>('delete-dialog', 'DeleteDialog');
export const ImportDialog = load<{
  file?: File;
  collection?: string;
  onImported(name: string): void;
  onCancel(): void;
}>('import-dialog', 'ImportDialog');
