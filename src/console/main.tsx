import '@mantine/core/styles.css';
import './base.css';
import { MantineProvider } from '@mantine/core';
import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { styleNonce } from './api/page.js';
import { App } from './shell/app.js';
import { CrashGuard } from './shell/crash-guard.js';
import { cssVariables, theme } from './theme.js';

// The scroll lock under Mantine's dialogs looks for the nonce by this name.
Object.assign(globalThis, { __webpack_nonce__: styleNonce });

// The server may be on this machine, so a browser that is offline must still ask.
const queries = new QueryClient({
  defaultOptions: {
    queries: { retry: false, refetchOnWindowFocus: false, networkMode: 'always' },
    mutations: { networkMode: 'always' },
  },
});

createRoot(document.getElementById('root') ?? document.body, {
  onCaughtError: (error) => reportError(error),
}).render(
  <MantineProvider
    theme={theme}
    cssVariablesResolver={cssVariables}
    defaultColorScheme="auto"
    getStyleNonce={() => styleNonce}
  >
    <QueryClientProvider client={queries}>
      <CrashGuard>
        <App />
      </CrashGuard>
    </QueryClientProvider>
  </MantineProvider>,
);
