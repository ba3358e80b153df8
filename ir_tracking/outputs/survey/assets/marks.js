const fingerprint = document.querySelector("main").dataset.survey;
const storageKey = `ir-tracking survey ${fingerprint}`;
const cardIds = new Set(cards.map((card) => card.id));
const isMark = ([id, mark]) => cardIds.has(id) && ["kept", "dismissed"].includes(mark);
const undoable = []; // for each change, the marks before it
let marks = {};
let hasStorage = true;

const markOf = (card) => marks[card.id] ?? "open";

// Another tab may have changed them.
function readMarks() {
  try {
    const stored = hasStorage ? JSON.parse(localStorage.getItem(storageKey)) : marks;
    marks = Object.fromEntries(Object.entries(stored ?? {}).filter(isMark));
  } catch {
    // What cannot be read leaves this page's marks as they are. `writeMarks` tells the user if it matters.
  }
}

// A mark of `undefined` is taken away.
function writeMarks(changes) {
  readMarks();
  const before = Object.fromEntries(Object.keys(changes).map((id) => [id, marks[id]]));
  marks = Object.fromEntries(Object.entries({ ...marks, ...changes }).filter(isMark));
  try {
    localStorage.setItem(storageKey, JSON.stringify(marks));
  } catch {
    hasStorage = false;
    byId("unstored").hidden = false;
  }
  return before;
}

function changeMarks(changes) {
  undoable.push(writeMarks(changes));
  showMarks();
}

// Returns a card whose mark went back.
function undo() {
  const before = undoable.pop() ?? {};
  writeMarks(before);
  showMarks();
  return byId(Object.keys(before)[0]);
}

function showMarks() {
  for (const card of cards.filter((card) => card.dataset.mark !== markOf(card))) {
    for (const element of elementsOf(card)) element.dataset.mark = markOf(card);
    for (const button of all("button", card)) button.setAttribute("aria-pressed", button.value === markOf(card));
  }
  byId("undo").disabled = !undoable.length;
  filter();
}

function refreshMarks() {
  readMarks();
  showMarks();
}

// Not every browser tells a local file's tabs of each other's changes.
for (const name of ["storage", "focus", "pageshow"]) addEventListener(name, refreshMarks);
