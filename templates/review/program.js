// Keeps a BASIC row and its Rust chosen together and side by side. Without this, the margins are plain links.
"use strict";

const basic = document.getElementById("basic");
const rust = document.getElementById("rust");
const STEPS = { ArrowDown: 1, j: 1, ArrowUp: -1, k: -1 };

const linesOf = new Map([basic, rust].map((pane) => [pane, [...pane.querySelectorAll("[data-row]")]]));
const otherSide = (pane) => (pane === basic ? rust : basic);
const linesOfRow = (pane, row) => linesOf.get(pane).filter((line) => line.dataset.row === row);

// The first of each stretch of rows that did not run, and each row with a note.
const marks = [];
let isInStretch = false;
for (const line of linesOf.get(basic)) {
  const isMissed = line.classList.contains("missed");
  if ((isMissed && !isInStretch) || line.nextElementSibling?.classList.contains("note")) marks.push(line);
  isInStretch = isMissed || (isInStretch && !line.classList.contains("ran"));
}

let current = null;

function choose(line, block = "nearest") {
  if (!line) return;
  document.querySelectorAll(".chosen").forEach((old) => old.classList.replace("chosen", "left"));
  current = line;

  const pane = line.closest(".pane");
  const counterparts = linesOfRow(otherSide(pane), line.dataset.row);
  for (const own of [...linesOfRow(pane, line.dataset.row), ...counterparts]) own.classList.add("chosen");

  line.tabIndex = -1;
  line.focus({ preventScroll: true });
  line.scrollIntoView({ block });
  if (counterparts.length > 0) {
    otherSide(pane).scrollTop += heightInPane(counterparts[0]) - heightInPane(line);
  }
  history.replaceState(null, "", `#b${line.dataset.row}`);
}

function heightInPane(line) {
  return line.getBoundingClientRect().top - line.closest(".pane").getBoundingClientRect().top;
}

function step(pane, distance) {
  const lines = linesOf.get(pane);
  const from = pane.contains(current) ? current : pane.querySelector(".chosen");
  choose(from ? lines[lines.indexOf(from) + distance] : lines.find((line) => heightInPane(line) >= 0));
}

function goToMark(direction) {
  const inOrder = direction > 0 ? marks : [...marks].reverse();
  const isBeyond = (mark) => (mark.dataset.row - current.dataset.row) * direction > 0;
  choose((current && inOrder.find(isBeyond)) ?? inOrder[0], "center");
}

document.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const pane = event.target.closest(".pane");

  if (Object.hasOwn(STEPS, event.key)) step(pane ?? basic, STEPS[event.key]);
  else if (event.key === "n" || event.key === "p") goToMark(event.key === "n" ? 1 : -1);
  else if (event.key === "Enter" && event.target === current) choose(otherSide(pane).querySelector(".chosen"));
  else return;
  event.preventDefault();
});

document.addEventListener("click", (event) => {
  const line = event.target.closest("[data-row]");
  // A drag selects text.
  if (!line || !getSelection().isCollapsed) return;
  event.preventDefault();
  choose(line);
});

for (const [id, direction] of [["previous", -1], ["next", 1]]) {
  const button = document.getElementById(id);
  button.disabled = marks.length === 0;
  button.addEventListener("click", () => goToMark(direction));
}
document.getElementById("controls").hidden = false;

const chooseByAddress = () => choose(document.getElementById(location.hash.slice(1))?.closest("[data-row]"), "center");
addEventListener("hashchange", chooseByAddress);
addEventListener("load", chooseByAddress);
