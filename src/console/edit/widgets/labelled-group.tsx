import { Input } from '@mantine/core';
import type { ReactNode } from 'react';
import { describedBy, type Frame } from './widget.js';

/** The label, help and error of a widget that has several controls. */
export function LabelledGroup({ frame, children }: { frame: Frame; children: ReactNode }): ReactNode {
  return (
    <Input.Wrapper
      {...frame}
      labelElement="div"
      role="group"
      aria-labelledby={`${frame.id}-label`}
      aria-describedby={describedBy(frame)}
    >
      {children}
    </Input.Wrapper>
  );
}
