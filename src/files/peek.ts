type Chunks = AsyncIterable<Uint8Array>;

/** Bounds a batch of records, however large the chunks of the source are. */
const CHUNK_BYTES = 64 * 1024;

/** Hands `read` the first `size` bytes, and then all the bytes. Releases the source however `read` ends. */
export async function* peek(
  source: Chunks,
  size: number,
  read: (head: Buffer, all: Chunks) => Chunks,
): Chunks {
  const rest = smallChunks(source);
  const first: Uint8Array[] = [];
  async function* all(): Chunks {
    yield* first;
    yield* rest;
  }

  try {
    for (let length = 0; length < size; ) {
      const next = await rest.next();
      if (next.done) break;
      // A copy, because a source may fill the same buffer again.
      first.push(Buffer.from(next.value));
      length += next.value.length;
    }
    yield* read(Buffer.concat(first).subarray(0, size), all());
  } finally {
    await rest.return();
  }
}

async function* smallChunks(source: Chunks): AsyncGenerator<Uint8Array, void> {
  for await (const chunk of source) {
    for (let start = 0; start < chunk.length; start += CHUNK_BYTES) {
      yield chunk.subarray(start, start + CHUNK_BYTES);
    }
  }
}
