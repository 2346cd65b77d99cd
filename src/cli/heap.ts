import { setFlagsFromString } from 'node:v8';

const SEMI_SPACE_FLAG = '--max-semi-space-size';

/** Keeps the process near what is live. Only the command does this: a library must leave V8 to its host. */
export function keepHeapSmall(): void {
  if (process.argv[2] === 'serve') capYoungGeneration();
  // V8 would let the heap grow to four times what is live before it collects.
  setFlagsFromString('--heap-growing-percent=50');
  // It would also take what waits for the database for long-lived, and allocate that as old.
  setFlagsFromString('--no-allocation-site-pretenuring');
}

/**
 * From Node.js 24 the young generation takes 128 MB under load, for no gain in speed. Its ceiling can be set
 * only at launch, so the process replaces itself, keeping its id. A channel to a parent would not survive that.
 */
function capYoungGeneration(): void {
  const isSet = [...process.execArgv, process.env.NODE_OPTIONS].join().includes(SEMI_SPACE_FLAG);
  if (
    isSet ||
    process.channel ||
    process.platform === 'win32' ||
    Number.parseInt(process.versions.node, 10) < 24
  )
    return;
  if (!('execve' in process) || typeof process.execve !== 'function') return;
  process.execve(
    process.execPath,
    [process.execPath, `${SEMI_SPACE_FLAG}=16`, ...process.execArgv, ...process.argv.slice(1)],
    process.env,
  );
}
