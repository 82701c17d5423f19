// Sorts and filters the table of programs, which is complete without this.
"use strict";

const body = document.querySelector("tbody");
const rows = [...body.rows];
const headings = [...document.querySelectorAll("thead th")];
const filter = document.getElementById("filter");
const texts = rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());
const collator = new Intl.Collator("en", { numeric: true });

function applyFilter() {
  const words = filter.value.toLowerCase().split(/\s+/);
  rows.forEach((row, index) => (row.hidden = !words.every((word) => texts[index].includes(word))));

  const shown = rows.filter((row) => !row.hidden).length;
  document.getElementById("shown").value = shown < rows.length ? `${shown} of ${rows.length} programs` : "";
}

function sortBy(heading) {
  const isAscending = heading.getAttribute("aria-sort") !== "ascending";
  headings.forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", isAscending ? "ascending" : "descending");

  // A blocked program has no figure, and counts as less than any.
  const numberIn = (text) => (Number.isNaN(parseFloat(text)) ? -1 : parseFloat(text));
  const compare = heading.classList.contains("number") ? (a, b) => numberIn(a) - numberIn(b) : collator.compare;
  const keyed = rows.map((row) => [row.cells[heading.cellIndex].textContent, row]);
  keyed.sort(([a], [b]) => (isAscending ? compare(a, b) : compare(b, a)));
  body.replaceChildren(...keyed.map(([, row]) => row));
}

headings.forEach((heading) => heading.addEventListener("click", () => sortBy(heading)));
filter.addEventListener("input", applyFilter);
document.getElementById("filtering").hidden = false;
// The browser may put back what was typed, on the way back from a program.
addEventListener("pageshow", applyFilter);
