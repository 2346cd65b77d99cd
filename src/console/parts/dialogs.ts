/** A key that is pressed while a dialog or a popover is open is meant for that. */
export function hasOpenDialog(): boolean {
  return document.querySelector('[role=dialog]') !== null;
}
