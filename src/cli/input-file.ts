import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import progress from 'cli-progress';
import { messageOf, SetupError } from '../errors.js';

export interface InputFile {
  /** On a terminal, reading these shows progress. */
  readonly bytes: AsyncIterable<Uint8Array>;
  close(): void;
}

const MEGABYTE = 1024 * 1024;

/** `-` is standard input. */
export async function openInput(file: string): Promise<InputFile> {
  const { stream, size } = file === '-' ? { stream: process.stdin, size: 0 } : await openFile(file);
  const format =
    size > 0 ? '{bar} {percentage}% | {megabytes} MB | {eta_formatted} left' : '{megabytes} MB read';
  const bar = new progress.SingleBar(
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
  async function* bytes(): AsyncGenerator<Uint8Array> {
    let read = 0;
    bar.start(size || Number.MAX_SAFE_INTEGER, 0, { megabytes: 0 });
    for await (const chunk of stream) {
      read += chunk.length;
      bar.update(read, { megabytes: Math.round(read / MEGABYTE) });
      yield chunk;
    }
  }
  return {
    bytes: bytes(),
    close() {
      bar.stop();
      stream.destroy();
    },
  };
}

async function openFile(file: string): Promise<{ stream: Readable; size: number }> {
  const handle = await open(file).catch((error: unknown) => {
    throw new SetupError(`Cannot open the file (${messageOf(error)}).`);
  });
  const stats = await handle.stat();
  if (!stats.isDirectory()) return { stream: handle.createReadStream(), size: stats.size };
  await handle.close();
  throw new SetupError(`${file} is a folder. Name a file in it.`);
}
