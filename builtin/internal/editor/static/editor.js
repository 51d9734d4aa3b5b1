// The pages are plain forms. This adds what forms cannot do: it reads the secret
// of a link, drafts a cell without a reload, and moves through the grid by arrow keys.
"use strict";

// The secret follows the #, which browsers send to no server, and so reaches no log.
function takeSecret() {
  const field = document.getElementById("secret");
  if (!field || location.hash.length < 2) return;
  field.value = location.hash.slice(1);
  field.closest("label").hidden = true;
  history.replaceState(null, "", location.pathname);
}
takeSecret();
addEventListener("hashchange", takeSecret);

const grid = document.getElementById("grid");
if (grid) {
  let clicks = Promise.resolve();
  grid.addEventListener("submit", (event) => {
    event.preventDefault();
    const id = event.submitter.id;
    // What a click means depends on the answer to the one before.
    clicks = clicks.then(() => draftCell(id)).catch(() => location.reload());
  });
  grid.addEventListener("keydown", moveFocus);
  grid.addEventListener("focusin", (event) => makeTabStop(event.target));
  // The grid is one stop for the Tab key, not thousands.
  grid.querySelectorAll("td button").forEach((cell, i) => (cell.tabIndex = i === 0 ? 0 : -1));
}

async function draftCell(id) {
  const cell = document.getElementById(id);
  const response = await fetch(grid.action, { method: "POST", body: new URLSearchParams({ do: "cell", cell: cell.value }) });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById(id);
  if (fresh) {
    cell.className = fresh.className;
    cell.value = fresh.value;
    cell.replaceChildren(...fresh.childNodes);
    copy(page, "draftbar");
  }
  copy(page, "alert");
  if (!response.ok) document.getElementById("alert").scrollIntoView({ block: "center" });
}

// copy keeps the element itself, so that screen readers announce what is new in it.
function copy(page, id) {
  document.getElementById(id).replaceChildren(...page.getElementById(id).childNodes);
}

function makeTabStop(cell) {
  if (!cell.matches("td button")) return;
  grid.querySelectorAll('td button[tabindex="0"]').forEach((other) => (other.tabIndex = -1));
  cell.tabIndex = 0;
}

function moveFocus(event) {
  const step = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[event.key];
  const from = event.target.closest("td");
  if (!step || !from || event.altKey || event.metaKey) return;
  event.preventDefault();
  const rows = [...grid.querySelectorAll("tr:has(td)")];
  rows[rows.indexOf(from.parentElement) + step[0]]?.cells[from.cellIndex + step[1]]?.querySelector("button")?.focus();
}
