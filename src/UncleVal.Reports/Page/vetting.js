// The table of candidates, the chosen one's curves, and the marks. A catalog's text is only ever set as textContent.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const rows = data.candidates;
const fixed = (digits) => (value) => value?.toFixed(digits) ?? "";
const COLUMNS = [
  { key: "id", heading: "object" },
  { key: "mark", heading: "mark" },
  { key: "significance", heading: "σ", text: fixed(1), descends: true },
  { key: "kind", heading: "kind" },
  { key: "magnitude", heading: "mag", text: fixed(1) },
  { key: "amplitude", heading: "rms", text: fixed(3), descends: true },
  { key: "period", heading: "P (d)", text: (value) => value?.toPrecision(5) ?? "" },
  { key: "reasons", heading: "suspect" },
  { key: "known", heading: "known" },
].filter(({ key }) => !["period", "known"].includes(key) || rows.some((row) => row[key]));
const LISTS = {
  all: (row) => row.isListed,
  clean: (row) => row.isListed && !row.reasons,
  suspect: (row) => row.isListed && row.reasons,
  unmarked: (row) => row.isListed && !row.mark,
  missed: (row) => !row.isListed,
};
let sorted = [...rows].sort((a, b) => Boolean(a.reasons) - Boolean(b.reasons));
let shown = [];
let chosen;
let places = [];

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

// The browser keeps the marks across a reload, where it allows that.
function withStorage(use) {
  try {
    return use(localStorage, `uncleval-marks:${location.pathname}:${document.title}`);
  } catch {
    return null;
  }
}

function buildTable() {
  const marks = new Map(withStorage((storage, key) => JSON.parse(storage.getItem(key))));
  for (const column of COLUMNS) {
    const heading = add(byId("headings"), "th");
    add(heading, "button", { textContent: column.heading, onclick: () => sortBy(column, heading) });
  }
  for (const row of rows) {
    row.mark = marks.get(row.id) ?? "";
    row.line = Object.assign(document.createElement("tr"), { onclick: () => choose(row) });
    Object.assign(row.line.dataset, { mark: row.mark, suspect: Boolean(row.reasons) });
    COLUMNS.forEach(({ key, text = String }) => add(row.line, "td", { textContent: text(row[key]) }));
  }
  for (const kind of new Set(rows.map((row) => row.kind).filter(Boolean))) {
    add(byId("kind"), "option", { value: kind, textContent: kind });
  }
}

function sortBy({ key, descends }, heading) {
  const isDescending = heading.ariaSort ? heading.ariaSort === "ascending" : descends;
  [...byId("headings").children].forEach((other) => (other.ariaSort = null));
  heading.ariaSort = isDescending ? "descending" : "ascending";
  const { compare } = new Intl.Collator("en", { numeric: true });
  const order = (a, b) => (typeof a === "number" ? a - b : compare(a, b));
  const isEmpty = (row) => (row[key] ?? "") === "";
  sorted = [...rows].sort((a, b) => isEmpty(a) - isEmpty(b) || (isDescending ? -1 : 1) * order(a[key], b[key]));
  filter();
}

function filter() {
  const words = byId("find").value.trim().toLowerCase();
  shown = sorted
    .filter(LISTS[byId("list").value])
    .filter((row) => [row.kind, ""].includes(byId("kind").value))
    .filter((row) => !(row.significance < byId("least").valueAsNumber))
    .filter((row) => [row.id, row.joinedIds, row.reasons, row.known].join(" ").toLowerCase().includes(words));
  byId("rows").replaceChildren(...shown.map((row) => row.line));
  choose(shown.includes(chosen) ? chosen : shown[0]);
}

function choose(row) {
  chosen?.line.classList.remove("chosen");
  chosen = row;
  byId("count").textContent = row ? `${shown.indexOf(row) + 1} of ${shown.length}` : "Nothing matches.";
  byId("detail").hidden = !row;
  byId("sky-box").hidden = row?.ra == null;
  if (!row) return;

  // Only the table scrolls, so that the curves stay where they are.
  row.line.classList.add("chosen");
  const box = byId("table-box");
  const top = row.line.offsetTop;
  box.scrollTop = Math.max(Math.min(box.scrollTop, top - 60), top + 60 - box.clientHeight);
  byId("name").textContent = row.id;
  byId("facts").textContent = row.facts;
  byId("warning").textContent = row.reasons && `Suspect: ${row.reasons}`;
  byId("position").textContent = row.ra == null ? "" : `${row.ra.toFixed(6)} ${row.dec.toFixed(6)}`;
  byId("copy").hidden = row.ra == null;
  byId("status").textContent = row.mark;
  draw();
}

function draw() {
  const figures = (box, panels) => {
    box.replaceChildren();
    return panels.map((panel) => {
      const figure = add(box, "figure");
      const caption = add(figure, "figcaption", { textContent: panel.title });
      panel.series.forEach((one) => (add(caption, "span", { textContent: one.name }).style.color = one.colour));
      return [add(figure, "canvas", { role: "img", ariaLabel: panel.title }), panel];
    });
  };
  [...figures(byId("curves"), chosen.panels), ...figures(byId("neighbours"), chosen.neighbours)].forEach((figure) =>
    drawCurve(...figure),
  );
  const placed = shown.filter((row) => row.ra != null);
  if (chosen.ra != null) places = drawSky(byId("sky"), data, placed, chosen, byId("view").value);
}

function step(by) {
  choose(shown[shown.indexOf(chosen) + by] ?? chosen);
}

function mark(word) {
  chosen.mark = chosen.line.dataset.mark = chosen.line.cells[1].textContent = word;
  const marks = rows.filter((row) => row.mark).map((row) => [row.id, row.mark]);
  withStorage((storage, key) => storage.setItem(key, JSON.stringify(marks)));
  step(word ? 1 : 0);
}

function saveMarks() {
  // An apostrophe keeps a spreadsheet from running a text as a formula.
  const isFormula = (text) => /^\s*[=+\-@]|^[\t\r]/.test(text) && Number.isNaN(Number(text));
  const quote = (text) => (/[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const field = (value) => quote(isFormula(`${value}`) ? `'${value}` : `${value ?? ""}`);
  const lines = rows
    .filter((row) => row.isListed || row.mark)
    .map((row) => [row.id, row.mark, row.ra, row.dec, row.significance, row.kind, row.reasons].map(field).join());
  const file = new Blob([["objectId,mark,ra,dec,significance,kind,suspectReasons", ...lines, ""].join("\n")]);
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: "marks.csv" }).click();
}

async function copyPosition() {
  try {
    await navigator.clipboard.writeText(byId("position").textContent);
    byId("status").textContent = "copied";
  } catch {
    getSelection().selectAllChildren(byId("position"));
    byId("status").textContent = "selected: copy it with Ctrl+C";
  }
}

const ACTIONS = {
  keep: () => mark("kept"),
  reject: () => mark("rejected"),
  unmark: () => mark(""),
  copy: copyPosition,
  save: saveMarks,
};
const KEYS = {
  ArrowDown: () => step(1),
  ArrowUp: () => step(-1),
  ArrowRight: () => step(1),
  ArrowLeft: () => step(-1),
  k: ACTIONS.keep,
  r: ACTIONS.reject,
  u: ACTIONS.unmark,
  c: ACTIONS.copy,
  s: ACTIONS.save,
};

Object.entries(ACTIONS).forEach(([id, action]) => (byId(id).onclick = action));
["list", "kind", "least", "find"].forEach((id) => (byId(id).oninput = filter));
byId("view").oninput = draw;

// A menu that kept the focus would take the keys for itself.
document.querySelectorAll("select").forEach((menu) => (menu.onchange = () => menu.blur()));
byId("sky").onclick = ({ offsetX, offsetY }) => {
  const distance = ({ x, y }) => Math.hypot(x - offsetX, y - offsetY);
  const [nearest] = places.filter((place) => distance(place) < 12).sort((a, b) => distance(a) - distance(b));
  if (nearest) choose(nearest.row);
};
addEventListener("resize", () => chosen && draw());
addEventListener("keydown", (event) => {
  const action = KEYS[event.key] ?? KEYS[event.key.toLowerCase()];
  const isTaken = event.ctrlKey || event.metaKey || event.altKey || event.target.matches?.("input, select");
  if (!action || isTaken || !chosen) return;
  event.preventDefault();
  action();
});
if (!rows.some(LISTS.all)) byId("list").value = "missed";
buildTable();
filter();
