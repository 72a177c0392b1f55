"use strict";
const one = (selector, within = document) => within.querySelector(selector);
const busy = one("#busy"), busyText = one("p", busy);
const fields = (form) => JSON.stringify(Object.fromEntries(new FormData(form)));

async function send(address, method, body) {
  const headers = method === "POST" ? { "Content-Type": "application/json" } : {};
  try {
    const response = await fetch(address, { method, body, headers });
    return { status: response.status, ...(await response.json()) };
  } catch {
    return { error: document.body.dataset.lost };
  }
}

function errorLine(text) {
  return Object.assign(document.createElement("p"), { className: "error", role: "alert", textContent: text });
}

// Show progress while `work` runs. Then go where it says, or show its error and keep what was typed.
async function act(place, work) {
  one("#failed")?.remove();
  busyText.textContent = busyText.dataset.working;
  busy.showModal();
  const polling = setInterval(async () => {
    busyText.textContent = (await send(`progress${location.search}`, "GET")).task || busyText.dataset.working;
  }, 500);
  const answer = await work();
  clearInterval(polling);
  if (answer.go) {
    sessionStorage.warnings = (answer.warnings ?? []).join("\n");
    return location.assign(answer.go);
  }
  busy.close();
  if (!answer.error) return;
  place.after(Object.assign(errorLine(answer.error), { id: "failed" }));
  one("#failed").scrollIntoView({ block: "center" });
}
addEventListener("pageshow", () => busy.close());
if (sessionStorage.warnings) Object.assign(one("#warnings"), { textContent: sessionStorage.warnings, hidden: false });
sessionStorage.warnings = "";

for (const form of document.querySelectorAll("form[data-post]")) {
  if (form.elements.by && sessionStorage.by && form.id !== "sign") form.elements.by.value = sessionStorage.by;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (form.elements.by) sessionStorage.by = form.elements.by.value;
    act(form, () => send(form.dataset.post, "POST", fields(form)));
  });
}
one("[data-go]")?.addEventListener("change", (event) => location.assign(event.target.value));

// The totals follow the guesses. One trial runs at a time, and only the latest is shown.
const setup = one("[data-preview]");
if (setup) {
  const pane = one("#preview");
  const follow = async () => {
    if (pane.ariaBusy === "true") return;
    pane.ariaBusy = "true";
    let asked, answer;
    while (asked !== fields(setup)) answer = await send(setup.dataset.preview, "POST", (asked = fields(setup)));
    if (answer.error) pane.replaceChildren(errorLine(answer.error));
    else pane.innerHTML = answer.html;
    pane.ariaBusy = "false";
  };
  setup.addEventListener("change", follow);
  follow();
}

const drop = one("#drop");
async function upload(files) {
  let first;
  for (const [name, file] of files) {
    if (/(^|\/)([.~]|Thumbs\.db$|desktop\.ini$)/.test(name)) continue;
    const address = `${drop.dataset.upload}&name=${encodeURIComponent(name)}`;
    let answer = await send(address, "PUT", file);
    if (answer.status === 409) {
      if (!confirm(`${name}\n${drop.dataset.replace}`)) continue;
      answer = await send(`${address}&replace=true`, "PUT", file);
    }
    if (answer.error) return { error: `${name}: ${answer.error}` };
    first ??= answer;
  }
  return first ?? {};
}
async function filesOf(entry) {
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((done) => entry.file(done))]];
  const reader = entry.createReader(), found = [];
  for (let some; (some = await new Promise((done) => reader.readEntries(done))).length; ) {
    for (const each of some) found.push(...(await filesOf(each)));
  }
  return found;
}
if (drop) {
  drop.addEventListener("change", ({ target }) => {
    const files = [...target.files].map((file) => [file.webkitRelativePath || file.name, file]);
    target.value = "";
    act(drop, () => upload(files));
  });
  addEventListener("dragover", (event) => { event.preventDefault(); drop.classList.add("over"); });
  addEventListener("dragleave", () => drop.classList.remove("over"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    drop.classList.remove("over");
    const entries = [...event.dataTransfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
    act(drop, async () => upload((await Promise.all(entries.map(filesOf))).flat()));
  });
}

const ruling = one("#ruling");
ruling?.addEventListener("change", () => {
  for (const each of ruling.querySelectorAll("[data-score]")) each.hidden = each.dataset.score !== ruling.elements.score.value;
});
// Keys go by their place on the keyboard, so that they work while it is set to Hangul.
if (one(".meeting")) addEventListener("keydown", (event) => {
  if (event.key === "Escape") return document.activeElement.blur();
  if (busy.open || event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select, input:not([type=radio])")) return;
  const here = one(".agenda [aria-current]")?.parentElement;
  const digit = /^(?:Digit|Numpad)([1-5])$/.exec(event.code);
  const action = digit ? () => ruling?.elements.score[digit[1] - 1].click() : {
    KeyR: () => ruling?.elements.reason.focus(),
    Slash: () => one("[type=search]").focus(),
    KeyN: () => ((here ? here.nextElementSibling?.firstElementChild : one(".agenda a")) ?? one("[rel=next]"))?.click(),
    KeyP: () => (here?.previousElementSibling?.firstElementChild ?? one("[rel=prev]"))?.click(),
  }[event.code];
  if (action) { event.preventDefault(); action(); }
});
