import { Modal } from '@mantine/core';
import { useQuery, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { hasCode, refusals } from '../api/client.js';
import { storedToken, storeToken } from '../api/token.js';
import { isAnonymous, loadCatalog } from '../data/catalog.js';
import { Failure, Loading } from '../parts/notice.js';
import { Frame } from './frame.js';
import classes from './shell.module.css';
import { SignInPage, TokenForm } from './sign-in.js';

const REFUSED = 'The server no longer takes your token. It may have expired.';

/** Decides between the console and the request for a token. */
export function App(): ReactNode {
  const queries = useQueryClient();
  const { data: catalog, error } = useQuery({
    queryKey: ['catalog'],
    queryFn: loadCatalog,
    refetchOnWindowFocus: true,
  });
  const [revision, setRevision] = useState(0);
  const [isAsking, setAsking] = useState(false);
  useEffect(() => {
    const ask = (): void => setAsking(true);
    refusals.addEventListener('unauthenticated', ask);
    return () => refusals.removeEventListener('unauthenticated', ask);
  }, []);

  /** Reads everything again, and resolves when the catalog is fresh. */
  function refresh(): Promise<void> {
    setRevision((count) => count + 1);
    void queries.invalidateQueries();
    return queries.refetchQueries({ queryKey: ['catalog'] }, { cancelRefetch: false });
  }
  async function signIn(token: string): Promise<void> {
    storeToken(token);
    await refresh();
    setAsking(false);
  }

  const isStranger =
    catalog && isAnonymous(catalog.caller) && (storedToken() !== '' || catalog.datasets.length === 0);
  if (isStranger || (!catalog && hasCode(error, 'UNAUTHENTICATED'))) {
    const reason = !catalog && storedToken() ? REFUSED : undefined;
    return <SignInPage reason={reason} canSkip={Boolean(catalog?.datasets.length)} onToken={signIn} />;
  }
  if (!catalog)
    return (
      <main className={classes.frame}>
        {error ? <Failure error={error} onRetry={refresh} /> : <Loading />}
      </main>
    );
  return (
    <>
      <Frame catalog={catalog} revision={revision} onRefresh={refresh} onSignIn={() => setAsking(true)} />
      {/* Over the page and not in its place, so that a form keeps what was typed. */}
      <Modal opened={isAsking} onClose={() => setAsking(false)} title="Sign in" zIndex={400}>
        <TokenForm reason={storedToken() ? REFUSED : undefined} onToken={signIn} />
      </Modal>
    </>
  );
}
