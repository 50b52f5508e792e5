// Sorts and filters the index of archives. The filters mean what those of `basin list` mean.
"use strict";

const form = document.querySelector("form");
const body = document.querySelector("tbody");
const rows = [...body.rows].map((element) => ({ element, ...JSON.parse(element.dataset.facts) }));

function readNumber(text) {
  const [top, bottom = "1", extra] = text.split("/");
  return top.trim() && extra === undefined ? Number(top) / Number(bottom) : NaN;
}

// Returns a test of a value, or null if the text is no range.
function rangeTest(name, text) {
  const ends = text.split(":");
  let low = ends[0].trim() ? readNumber(ends[0]) : -Infinity;
  let high = ends[1]?.trim() ? readNumber(ends[1]) : Infinity;
  if (ends.length === 1) {
    const slack = name === "rate" ? Number(form.dataset.slack) * Math.abs(low) : 0;
    [low, high] = [name === "fer" ? 0 : low - slack, low + slack];
  }
  if (ends.length > 2 || !(low <= high)) return null;
  return (value) => value !== null && low <= value && value <= high;
}

function wordTest(name, text) {
  const fold = (word) => word.toLowerCase().replaceAll("_", "-");
  if (name === "text") {
    return (value) => fold(text).split(/\s+/).every((word) => fold(value).includes(word));
  }
  const escaped = fold(text).replace(/[.+^${}()|[\]\\]/g, "\\$&");
  const pattern = new RegExp(`^${escaped.replace(/\*+/g, ".*").replaceAll("?", ".")}$`);
  return (value) => pattern.test(fold(value));
}

function filter() {
  const tests = [];
  for (const input of form.querySelectorAll("input")) {
    const text = input.value.trim();
    const isRange = ["k", "n", "rate", "snr", "fer"].includes(input.name);
    const test = text && (isRange ? rangeTest : wordTest)(input.name, text);
    input.setAttribute("aria-invalid", test === null);
    if (text) tests.push([input.name, test ?? (() => false)]);
  }
  let shown = 0;
  for (const { element, text, study, systems } of rows) {
    const passes = systems.some((system) =>
      system.points.some(([value, fer]) => {
        const facts = { ...system, text, study, fer, snr: system.unit.endsWith("_db") ? value : null };
        return tests.every(([name, test]) => test(facts[name]));
      }),
    );
    element.hidden = !passes;
    shown += passes;
  }
  document.getElementById("count").textContent = `${shown} of ${rows.length} archives`;
}

// Empty cells come last in either direction.
function sort(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const collator = new Intl.Collator(undefined, { numeric: true });
  const keyed = [...body.rows].map((element) => {
    const { dataset, firstChild } = element.cells[heading.cellIndex];
    return [dataset.key ? Number(dataset.key) : (dataset.text ?? firstChild?.textContent ?? ""), element];
  });
  keyed.sort(([a], [b]) => {
    if (a === "" || b === "") return (a === "") - (b === "");
    return sign * (typeof a === "number" ? a - b : collator.compare(a, b));
  });
  const sorted = document.createDocumentFragment();
  for (const [, element] of keyed) sorted.append(element);
  body.append(sorted);
}

for (const button of document.querySelectorAll("th button")) {
  button.addEventListener("click", () => sort(button.parentElement));
}
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
window.addEventListener("pageshow", filter); // a browser may restore what was typed
form.hidden = false;
