import { ActionIcon, type ActionIconProps, type ElementProps, Tooltip } from '@mantine/core';
import { IconCheck, IconCopy, type TablerIcon } from '@tabler/icons-react';
import { type ReactNode, type Ref, useState } from 'react';

interface Props extends ActionIconProps, ElementProps<'button', keyof ActionIconProps> {
  readonly label: string;
  readonly icon: TablerIcon;
  readonly ref?: Ref<HTMLButtonElement>;
}

export function IconButton({ label, icon: Icon, ...props }: Props): ReactNode {
  return (
    <Tooltip label={label}>
      <ActionIcon variant="subtle" color="gray" aria-label={label} {...props}>
        <Icon size={16} stroke={1.75} aria-hidden />
      </ActionIcon>
    </Tooltip>
  );
}

/** Browsers offer the clipboard only over HTTPS and on localhost. Elsewhere there is no button. */
export function CopyButton({ label, text }: { label: string; text: () => string }): ReactNode {
  const [isCopied, setCopied] = useState(false);
  if (!isSecureContext) return null;
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(text()).then(
      () => setCopied(true),
      () => setCopied(false),
    );
  return (
    <IconButton
      label={isCopied ? 'Copied' : label}
      icon={isCopied ? IconCheck : IconCopy}
      onClick={copy}
      onBlur={() => setCopied(false)}
    />
  );
}
