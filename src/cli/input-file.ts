import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import progress from 'cli-progress';
import { messageOf, SetupError } from '../errors.js';
import { unlessStopped } from './lifecycle.js';

export interface InputFile {
  /** On a terminal, it shows progress until `close`. */
  read(stopped: AbortSignal): AsyncIterable<Uint8Array>;
  close(): void;
}

const MEGABYTE = 1024 * 1024;

/** `-` is standard input. */
export async function openInput(file: string): Promise<InputFile> {
  const { stream, size } = file === '-' ? { stream: process.stdin, size: 0 } : await openFile(file);
  const reading = progressBar(
    size > 0 ? '{bar} {percentage}% | {megabytes} MB | {eta_formatted} left' : '{megabytes} MB read',
  );
  const storing = progressBar('All read. Storing it: {duration_formatted}');
  return {
    async *read(stopped) {
      const chunks: AsyncIterator<Uint8Array> = stream[Symbol.asyncIterator]();
      const next = () => unlessStopped(stopped, () => chunks.next().catch(cannotRead));
      let bytes = 0;
      reading.start(size || Number.MAX_SAFE_INTEGER, 0, { megabytes: 0 });
      for (let chunk = await next(); !chunk.done; chunk = await next()) {
        bytes += chunk.value.length;
        reading.update(bytes, { megabytes: Math.round(bytes / MEGABYTE) });
        yield chunk.value;
      }
      reading.stop();
      storing.start(1, 0);
    },
    close() {
      reading.stop();
      storing.stop();
      stream.destroy();
    },
  };
}

function progressBar(format: string): progress.SingleBar {
  return new progress.SingleBar(
    {
      format,
      stream: process.stderr,
      clearOnComplete: true,
      etaBuffer: 200,
      gracefulExit: false,
      linewrap: true,
    },
    progress.Presets.shades_classic,
  );
}

function cannotRead(error: unknown): never {
  throw new SetupError(`Cannot read the file (${messageOf(error)}).`);
}

async function openFile(file: string): Promise<{ stream: Readable; size: number }> {
  const handle = await open(file).catch(cannotRead);
  const stats = await handle.stat();
  if (!stats.isDirectory()) return { stream: handle.createReadStream(), size: stats.size };
  await handle.close();
  throw new SetupError(`${file} is a folder. Name a file in it.`);
}
