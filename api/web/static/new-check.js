// Asks for the same page with the present values, and shows its verdict. The server makes all of the markup.
"use strict";

const PAUSE_MS = 250;
const LOGGED_OUT = "You are logged out. Log in again in another tab, then press “Update the verdict”.";
const form = document.getElementById("new-check");
const byId = (id) => document.getElementById(id);
let timer;
let asking;

function say(text) {
  // A screen reader would repeat it at each key.
  if (byId("verdict").textContent === text) return;
  const banner = Object.assign(document.createElement("div"), { className: "banner" });
  banner.append(Object.assign(document.createElement("p"), { className: "reason muted", textContent: text }));
  byId("verdict").replaceChildren(banner);
  byId("preview").replaceChildren();
}

// The old verdict goes at once, and so does any reply that is still on its way.
function changed(pauseMs) {
  asking?.abort();
  asking = new AbortController();
  clearTimeout(timer);
  // On a phone the fields stand below the verdict, and must not jump under the finger.
  byId("verdict").style.minHeight = `${byId("verdict").offsetHeight}px`;
  say("Checking…");
  timer = setTimeout(refresh, pauseMs, asking.signal);
}

async function refresh(signal) {
  const values = new URLSearchParams(new FormData(form));
  values.delete("_once");
  const address = `${form.getAttribute("action")}?${values}`;
  let page;
  try {
    const reply = await fetch(address, { signal, cache: "no-store" });
    page = new DOMParser().parseFromString(await reply.text(), "text/html");
  } catch {
    if (!signal.aborted) say("No verdict: the service does not answer. Press “Update the verdict” to try again.");
    return;
  }
  if (signal.aborted) return;
  if (!page.getElementById("verdict")) {
    const isLoggedOut = page.querySelector("input[type=password]");
    const why = isLoggedOut ? LOGGED_OUT : page.querySelector(".notice")?.textContent.trim();
    say(`No verdict. ${why ?? "Press “Update the verdict” to try again."}`);
    return;
  }
  const fields = page.getElementById("fields");
  if (outline(fields) === outline(byId("fields"))) showFaults(fields);
  else replaceFields(fields);
  for (const id of ["verdict", "preview"]) byId(id).replaceChildren(...page.getElementById(id).childNodes);
  byId("verdict").style.minHeight = "";
  history.replaceState(null, "", address);
}

// Which inputs there are, and what is offered and chosen as part, machine and tool.
function outline(fields) {
  const names = [...fields.querySelectorAll("[name]")].map((input) => input.name);
  const picks = [...fields.querySelectorAll(".picks option")].map((option) => [option.value, option.selected]);
  return JSON.stringify([names, picks]);
}

function replaceFields(fields) {
  const focused = document.activeElement.id;
  byId("fields").replaceWith(fields);
  byId(focused)?.focus();
}

// In place, so that the caret and a tablet's keyboard stay where they are.
function showFaults(fields) {
  for (const fault of byId("fields").querySelectorAll(".fault")) fault.remove();
  for (const input of fields.querySelectorAll("[name]")) byId(input.id).ariaInvalid = input.getAttribute("aria-invalid");
  for (const fault of fields.querySelectorAll(".fault")) {
    const home = byId((fault.closest("tr[id]") ?? fault.closest("[id]")).id);
    if (home.matches("tr")) home.cells[0].append(fault);
    else if (home.matches("details")) home.querySelector("summary").after(fault);
    else home.prepend(fault);
    home.closest("details")?.setAttribute("open", "");
  }
}

function isAsSent(input) {
  if (input.matches("select")) {
    return input.selectedIndex === Math.max([...input.options].findIndex((option) => option.defaultSelected), 0);
  }
  return input.value === input.defaultValue;
}

form.addEventListener("input", (event) => {
  if (event.target.closest("#fields")) changed(event.target.matches("select") ? 0 : PAUSE_MS);
});

form.addEventListener("submit", (event) => {
  if (event.submitter?.id !== "update") return;
  event.preventDefault();
  changed(0);
});

// A page that comes back from the history, or was typed into while it loaded, has a verdict for other values.
window.addEventListener("pageshow", (event) => {
  if (event.persisted || ![...byId("fields").querySelectorAll("[name]")].every(isAsSent)) changed(0);
});
