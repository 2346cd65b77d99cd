/** Sends a request, whose client may `leave` before the `answer`. */
export function sendAndStay(url, query) {
  const controller = new AbortController();
  const answer = fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query }),
    signal: controller.signal,
  }).catch(() => {});
  return {
    answer,
    leave() {
      controller.abort();
      return answer;
    },
  };
}
