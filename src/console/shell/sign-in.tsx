import { Button, Code, Stack, Text, TextInput } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { request } from '../api/client.js';
import logo from '../logo.svg';
import classes from './shell.module.css';

interface FormProps {
  /** Why a token is asked for again. */
  readonly reason?: string;
  readonly onToken: (token: string) => Promise<void>;
}

export function TokenForm({ reason, onToken }: FormProps): ReactNode {
  const [text, setText] = useState('');
  const attempt = useMutation({
    async mutationFn(token: string) {
      // A header cannot carry just any character.
      if (!/^[!-~]+$/.test(token)) throw new Error('Paste the token alone: one line, with no spaces in it.');
      await request('query Caller { caller { roles } }', {}, { token });
      await onToken(token);
    },
  });
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        attempt.mutate(text.trim().replace(/^Bearer\s+/i, ''));
      }}
    >
      <Stack gap="sm">
        <Text size="sm">
          {reason ?? 'This server asks for a token. It is kept until you close this tab.'}
        </Text>
        <TextInput
          type="password"
          label="Token"
          autoComplete="off"
          autoFocus
          data-autofocus
          value={text}
          error={attempt.error?.message}
          errorProps={{ role: 'alert' }}
          onChange={(event) => setText(event.target.value)}
        />
        <Button type="submit" loading={attempt.isPending}>
          Sign in
        </Button>
        <Text size="xs" c="dimmed">
          Whoever runs the server can make one with{' '}
          <Code display="inline-block">jsonbql token --role admin</Code>
        </Text>
      </Stack>
    </form>
  );
}

export function SignInPage({ canSkip, ...form }: FormProps & { canSkip: boolean }): ReactNode {
  return (
    <main className={classes.signIn}>
      <div className={classes.card}>
        <h1>
          <img src={logo} alt="" width={32} height={32} />
          jsonbql
        </h1>
        <TokenForm {...form} />
      </div>
      {canSkip && (
        <Button variant="subtle" size="xs" onClick={() => form.onToken('')}>
          Look around without a token
        </Button>
      )}
    </main>
  );
}
