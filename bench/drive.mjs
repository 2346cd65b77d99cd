// The load generator shares the cores with what it measures, so it counts the bytes of a body and reads none.

import { connect } from 'node:net';

const SILENCE_MILLISECONDS = 60_000;
const scratch = Buffer.allocUnsafe(256 * 1024);

/**
 * Repeats the exchanges of `ask` in rotation, and returns the requests a second. An answer counts as an error
 * unless it has status 200 and the very length of the one that was checked. `anyLength` is for a caller
 * that learns of errors in another way.
 */
export async function drive(exchanges, { connections, seconds, anyLength }) {
  const { hostname, port } = new URL(exchanges[0].url);
  const requests = exchanges.map((exchange) => ({ ...exchange, anyLength, bytes: encode(exchange) }));
  const start = performance.now();
  let sent = 0;
  const next = () =>
    performance.now() - start < seconds * 1000 ? requests[sent++ % requests.length] : undefined;
  await Promise.all(Array.from({ length: connections }, () => converse(hostname, Number(port), next)));
  return sent / ((performance.now() - start) / 1000);
}

function encode({ url, headers, body }) {
  const { host, pathname } = new URL(url);
  const fields = Object.entries({ host, ...headers, 'content-length': Buffer.byteLength(body) });
  const head = fields.map(([name, value]) => `${name}: ${value}\r\n`).join('');
  return Buffer.from(`POST ${pathname} HTTP/1.1\r\n${head}\r\n${body}`);
}

function converse(host, port, next) {
  let socket;
  return new Promise((resolve, reject) => {
    let request;
    function send() {
      request = next();
      if (request) socket.write(request.bytes);
      else resolve();
    }
    const read = responseReader((status, bytes) => {
      if (status === 200 && (request.anyLength || bytes === request.answerBytes)) return send();
      reject(new Error(`${request.url} answered ${status} with ${bytes} bytes, not ${request.answerBytes}.`));
    });
    const onread = { buffer: scratch, callback: (length) => read(scratch.subarray(0, length)) };
    socket = connect({ host, port, noDelay: true, onread }, send);
    socket.setTimeout(SILENCE_MILLISECONDS, () => reject(new Error(`Port ${port} does not answer.`)));
    socket.on('error', reject).on('close', () => reject(new Error(`Port ${port} closed a connection.`)));
  }).finally(() => socket.destroy());
}

/** Finds where each HTTP/1.1 response ends, whether it has a length or comes in chunks. */
function responseReader(onResponse) {
  const fresh = () => ({ status: 0, bytes: 0, inChunks: false, toSkip: 0, isEnding: false, line: '' });
  let state = fresh();

  function onLine(line) {
    if (state.status === 0) state.status = Number(line.split(' ')[1]);
    else if (state.inChunks) {
      const size = Number.parseInt(line, 16);
      Object.assign(state, { bytes: state.bytes + size, toSkip: size + 2, isEnding: size === 0 });
    } else if (/^content-length:/i.test(line)) state.length = Number(line.split(':')[1]);
    else if (line === '' && state.length === undefined) state.inChunks = true;
    else if (line === '') Object.assign(state, { bytes: state.length, toSkip: state.length, isEnding: true });
  }

  return (buffer) => {
    for (let at = 0; at < buffer.length; ) {
      if (state.toSkip > 0) {
        const skipped = Math.min(state.toSkip, buffer.length - at);
        state.toSkip -= skipped;
        at += skipped;
      } else {
        const end = buffer.indexOf(10, at) + 1 || buffer.length;
        state.line += buffer.toString('latin1', at, end);
        at = end;
        if (!state.line.endsWith('\n')) return;
        onLine(state.line.trimEnd());
        state.line = '';
      }
      if (state.isEnding && state.toSkip === 0) {
        onResponse(state.status, state.bytes);
        state = fresh();
      }
    }
  };
}
