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
  const answer = await work().catch((error) => ({ error: error.message }));
  clearInterval(polling);
  if (answer.go) {
    if (place.id === "setup") isUnsaved = false;
    sessionStorage.warnings = (answer.warnings ?? []).join("\n");
    return location.assign(answer.go);
  }
  busy.close();
  if (!answer.error) return;
  place.after(Object.assign(errorLine(answer.error), { id: "failed" }));
  one("#failed").scrollIntoView({ block: "center" });
}
// Some pages take a while: a draft of a long log, or an earlier evaluation.
let slow;
function awaitPage() {
  busyText.textContent = busyText.dataset.working;
  slow = setTimeout(() => busy.showModal(), 1000);
}
addEventListener("click", (event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (event.target.closest("a[href]:not([href^='#'], [href^=download])")) awaitPage();
});
addEventListener("submit", (event) => event.defaultPrevented || awaitPage());
addEventListener("pageshow", () => { clearTimeout(slow); busy.close(); });
if (sessionStorage.warnings) Object.assign(one("#warnings"), { textContent: sessionStorage.warnings, hidden: false });
sessionStorage.warnings = "";

// The setup lives only in its form, so another language, log or screen would lose what was typed.
let isUnsaved = false;
one("#setup")?.addEventListener("input", () => (isUnsaved = true));
addEventListener("beforeunload", (event) => {
  if (!isUnsaved) return;
  event.preventDefault();
  clearTimeout(slow);
  busy.close();
});

for (const form of document.querySelectorAll("form[data-post]")) {
  if (form.elements.by && sessionStorage.by && form.id !== "sign") form.elements.by.value = sessionStorage.by;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (form.elements.by) sessionStorage.by = form.elements.by.value;
    if (!busy.open) act(form, () => send(form.dataset.post, "POST", fields(form)));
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
  // Not on "change": pressing Save fires that, and the button would move from under the click.
  setup.addEventListener("input", () => one("#failed")?.remove());
  setup.addEventListener("change", ({ target }) => {
    if (target.name.includes('"columns"')) {
      // What was said of the guessed column does not hold for another.
      const isGuess = (target.querySelector("[selected]")?.value ?? "") === target.value;
      const beside = (key) => setup.elements[target.name.replace('"columns"', `"${key}"`)] ?? {};
      beside("units").value = isGuess ? beside("units").querySelector?.("[selected]")?.value ?? "" : "";
      beside("constants").value = isGuess ? beside("constants").defaultValue : "";
      beside("unconfirmed").checked = !isGuess && target.value !== "";
    }
    follow();
  });
  follow();
}

const drop = one("#drop");
async function upload(files) {
  const logs = files.filter(([name]) => !/(^|\/)([.~]|Thumbs\.db$|desktop\.ini$)/.test(name));
  const large = logs.find(([, file]) => file.size > drop.dataset.most * 2 ** 20);
  if (large) return { error: `${large[0]}: ${drop.dataset.large}` };
  if (!logs.length) return { error: drop.dataset.none };
  let first;
  for (const [name, file] of logs) {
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
  if (entry.isFile) return [[entry.fullPath.slice(1), await new Promise((done, fail) => entry.file(done, fail))]];
  const reader = entry.createReader(), found = [];
  for (let some; (some = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) {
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
if (ruling) {
  // Each score's run is rehearsed once, one at a time: the chosen score first, and the others while the board reads.
  const panes = [...ruling.querySelectorAll("div[data-score]")], due = new Set(panes);
  let isAsking = false, mayLookAhead = false;
  const foresee = async () => {
    const waiting = [...due];
    const pane = waiting.find((each) => !each.hidden) ?? (mayLookAhead && (waiting.find((each) => "likely" in each.dataset) ?? waiting[0]));
    if (isAsking || busy.open || !pane) return;
    isAsking = true;
    due.delete(pane);
    const began = Date.now(), asked = { ...Object.fromEntries(new FormData(ruling)), score: pane.dataset.score };
    const answer = await send(ruling.dataset.foresee, "POST", JSON.stringify(asked));
    if (answer.error) pane.replaceChildren(errorLine(answer.error));
    else pane.innerHTML = answer.html;
    // On a large program, guessing ahead would keep the chosen score waiting.
    if (answer.error || Date.now() - began > 8000) mayLookAhead = false;
    isAsking = false;
    foresee();
  };
  ruling.addEventListener("change", () => {
    for (const each of ruling.querySelectorAll("[data-score]")) each.hidden = each.dataset.score !== ruling.elements.score.value;
    foresee();
  });
  setTimeout(() => { mayLookAhead = true; foresee(); }, 2000);
}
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
