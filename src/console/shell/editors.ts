import { lazy } from 'react';

// Forms and their editor are as large as the rest of the console, and many visits never need them.
export const RecordEditor = lazy(async () => ({
  default: (await import('../edit/record-editor.js')).RecordEditor,
}));
export const DeleteDialog = lazy(async () => ({
  default: (await import('../edit/delete-dialog.js')).DeleteDialog,
}));
export const ImportDialog = lazy(async () => ({
  default: (await import('../edit/import-dialog.js')).ImportDialog,
}));
