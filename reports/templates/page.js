// Sorting, searching and tooltips. The page reads whole without them, and they never parse text as markup.
"use strict";

const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });

function sortKey(cell) {
  const order = cell.dataset.order;
  if (order === undefined) return cell.textContent;
  return order === "" ? null : Number(order.replace("inf", "Infinity"));
}

// Empty cells come last either way, and numbers before words.
function compare(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return direction * (typeof a === "number" ? (a > b) - (a < b) : collator.compare(a, b));
}

function sortBy(header) {
  const body = header.closest("table").tBodies[0];
  const isAscending = header.getAttribute("aria-sort") !== "ascending";
  for (const other of header.parentNode.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", isAscending ? "ascending" : "descending");
  const keyed = [...body.rows].map((row) => [sortKey(row.cells[header.cellIndex]), row]);
  keyed.sort(([a], [b]) => compare(a, b, isAscending ? 1 : -1));
  body.append(...keyed.map(([, row]) => row));
}

function folded(text) {
  return text.normalize("NFKC").toLowerCase();
}

function search(box) {
  const words = folded(box.querySelector("input").value).split(/\s+/).filter(Boolean);
  const rows = [...box.parentNode.querySelector("tbody").rows];
  for (const row of rows) {
    const text = folded([...row.cells].map((cell) => cell.textContent).join(" "));
    row.hidden = !words.every((word) => text.includes(word));
  }
  const output = box.querySelector("output");
  const found = rows.filter((row) => !row.hidden).length;
  output.textContent = words.length
    ? output.dataset.text.replace("{found}", found).replace("{count}", rows.length)
    : "";
  box.classList.toggle("in-use", words.length > 0);
}

function showTip(event) {
  const mark = event.target;
  const tip = document.getElementById("tip");
  const title = mark instanceof SVGElement && mark.querySelector(":scope > title");
  if (title) {
    // Taken out, or the browser would show its own tooltip as well.
    mark.dataset.tip = title.textContent;
    title.remove();
  }
  tip.hidden = !mark.dataset?.tip;
  if (tip.hidden) return;
  tip.textContent = mark.dataset.tip;
  const below = event.clientY + 16;
  const fits = below + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(4, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 24))}px`;
  tip.style.top = `${fits ? below : event.clientY - tip.offsetHeight - 10}px`;
}

for (const header of document.querySelectorAll("table.grid th")) {
  header.tabIndex = 0;
  header.addEventListener("click", () => sortBy(header));
  header.addEventListener("keydown", (event) => event.key === "Enter" && sortBy(header));
}
for (const box of document.querySelectorAll(".search")) {
  box.hidden = false;
  box.addEventListener("input", () => search(box));
}
document.addEventListener("pointermove", showTip);
