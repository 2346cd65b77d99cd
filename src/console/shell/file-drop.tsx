import { useWindowEvent } from '@mantine/hooks';
import { IconFileImport } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import classes from './shell.module.css';

const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;

/** Takes a file dropped anywhere. Even when it is not enabled, a stray drop does not replace the page. */
export function FileDrop({
  isEnabled,
  onFile,
}: {
  isEnabled: boolean;
  onFile: (file: File) => void;
}): ReactNode {
  // Entering a child comes before leaving its parent, so the count is zero only outside the window.
  const [depth, setDepth] = useState(0);
  useWindowEvent('dragenter', (event) => hasFiles(event) && setDepth((count) => count + 1));
  useWindowEvent('dragleave', (event) => hasFiles(event) && setDepth((count) => Math.max(0, count - 1)));
  useWindowEvent('dragover', (event) => hasFiles(event) && event.preventDefault());
  useWindowEvent('drop', (event) => {
    setDepth(0);
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    if (isEnabled) onFile(file);
  });

  if (!isEnabled || depth === 0) return null;
  return (
    <div className={classes.drop}>
      <IconFileImport size={40} stroke={1.5} aria-hidden />
      Drop a JSON file to import it
    </div>
  );
}
