const pending = new Set();
let isInterrupted = false;

/** Gives `work` a way to register what it must undo. That is undone, last first, at its end or on Ctrl-C. */
export async function withCleanup(work) {
  const steps = [];
  let undoing;
  async function undoSteps() {
    while (steps.length > 0)
      await Promise.resolve()
        .then(steps.pop())
        .catch((error) => console.error(error));
  }
  const undo = () => (undoing ??= undoSteps());
  pending.add(undo);
  try {
    return await work((step) => (isInterrupted ? step() : steps.push(step)));
  } finally {
    // The interruption ends the process: the errors that it causes are of no interest.
    if (isInterrupted) await new Promise(() => {});
    await undo();
    pending.delete(undo);
  }
}

export function cleanUpOnSignals() {
  for (const [signal, code] of Object.entries({ SIGHUP: 129, SIGINT: 130, SIGTERM: 143 })) {
    process.on(signal, async () => {
      if (isInterrupted) return;
      isInterrupted = true;
      for (const undo of [...pending].reverse()) await undo();
      process.exit(code);
    });
  }
}
