// A second click would drop the answer to the first, and with it the log-in that a new password brings.
"use strict";

const DOUBLE_CLICK_MS = 1000;
const lastSent = new WeakMap();

document.addEventListener("submit", (event) => {
  if (event.defaultPrevented) return;
  const button = event.submitter ?? event.target;
  if (event.timeStamp - (lastSent.get(button) ?? -Infinity) < DOUBLE_CLICK_MS) event.preventDefault();
  else lastSent.set(button, event.timeStamp);
});
