import { createContext, Script } from 'node:vm';
import { isObject } from '../../json/value.js';

// Only `node:vm` can stop code that never yields, such as a regular expression. It isolates nothing here.

const slot: { work?: () => void } = createContext({});
const callWork = new Script('work()');

/**
 * Runs synchronous `work`, and gives up once `spent`, the part of its time that counts, has reached `milliseconds`.
 * Work that is stopped sooner, as on a busy machine, starts again with twice the time. So it must change nothing.
 * `startClock` is called at each start.
 */
export function withDeadline<Result>(
  milliseconds: number,
  work: () => Result,
  startClock: () => () => number,
  refuse: (spent: number) => Error,
): Result {
  for (let timeout = Math.ceil(milliseconds * 1.1); ; timeout *= 2) {
    const spent = startClock();
    const finished = attempt(work, timeout);
    if (finished) return finished.result;
    if (spent() > milliseconds) throw refuse(Math.ceil(spent()));
  }
}

function attempt<Result>(work: () => Result, timeout: number): { result: Result } | undefined {
  let finished: { result: Result } | undefined;
  slot.work = () => {
    finished = { result: work() };
  };
  try {
    callWork.runInContext(slot, { timeout, displayErrors: false });
  } catch (error) {
    // This error belongs to the other context, and so is no instance of our `Error`.
    if (!isObject(error) || error.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  } finally {
    slot.work = undefined;
  }
  return finished;
}
