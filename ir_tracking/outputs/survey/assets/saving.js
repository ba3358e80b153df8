const MARKS_FORMAT = "ir-tracking marks";
const MARKS_VERSION = 1;
const MAX_MARKS_BYTES = 1e6;
const MEDIA_TYPES = {
  gpx: "application/gpx+xml",
  kml: "application/vnd.google-earth.kml+xml",
  csv: "text/csv",
  json: "application/json",
};

function say(message, isFault = false) {
  Object.assign(byId("status"), { textContent: message, className: isFault ? "alert" : "" });
}

function download(name, text) {
  const file = new Blob([text], { type: MEDIA_TYPES[name.split(".").pop()] });
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name }).click();
}

function saveChosen(format) {
  refreshMarks();
  const isOfKept = byId("chosen").value === "kept";
  const which = isOfKept ? "kept" : "not dismissed";
  const isChosen = (card) => (isOfKept ? markOf(card) === "kept" : markOf(card) !== "dismissed");
  const [head, pieces, tail] = documents[format];
  const chosen = cards.filter(isChosen);
  const saved = chosen.map((card) => pieces[card.dataset.rank]).filter(Boolean);
  const lacking = chosen.filter((card) => !pieces[card.dataset.rank]).map((card) => numberOf(card.id));
  if (!chosen.length) return say(`Nothing was saved, since ${isOfKept ? "no" : "every"} ${noun} is ${isOfKept ? "kept" : "dismissed"}.`, true);
  if (!saved.length) return say(`Nothing was saved, since no ${noun} that is ${which} has a place. Save CSV lists them.`, true);

  const name = `${noun}s-${which.replace(" ", "-")}.${format}`;
  const lack = lacking.length ? ` It lacks ${counted(lacking.length, noun)} with no place: ${lacking.join(", ")}.` : "";
  const amount = `${saved.length} of ${counted(cards.length, noun)}, which ${saved.length === 1 ? "is" : "are"} ${which}`;
  download(name, head.replace(fingerprint, `This file has ${amount}.${lack}`) + saved.join("") + tail);
  say(`Saved ${counted(saved.length, noun)} as ${name}.${lack}`, lacking.length > 0);
}

function saveMarks() {
  refreshMarks();
  const name = `marks-${fingerprint.slice(0, 6)}.json`;
  const file = { format: MARKS_FORMAT, format_version: MARKS_VERSION, survey: fingerprint, title: document.title, marks };
  download(name, `${JSON.stringify(file, null, 1)}\n`);
  say(`Saved ${counted(Object.keys(marks).length, "mark")} as ${name}. Send it with this page.`);
}

// Unlike `file.text()`, a FileReader heeds the byte-order mark of UTF-16.
function textOf(file) {
  return new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result), onerror: () => reject(reader.error) });
    reader.readAsText(file);
  });
}

// Returns pairs of a card's id and its mark, or throws the cause.
async function marksIn(file) {
  if (file.size > MAX_MARKS_BYTES) throw Error("it is too large to be a file of marks");
  const text = await textOf(file);
  let loaded;
  try {
    loaded = JSON.parse(text);
  } catch {
    throw Error(text.includes(MARKS_FORMAT) ? "it is damaged or cut short" : "it is no file of marks");
  }
  if (loaded?.format !== MARKS_FORMAT) throw Error("it is no file of marks");
  if (loaded.format_version > MARKS_VERSION) throw Error("it was saved by the page of a later release");
  if (loaded.survey !== fingerprint) {
    throw Error(`it is of another survey, or of a run with other results ("${loaded.title}")`);
  }
  if (loaded.marks?.constructor !== Object) throw Error("it is damaged: it has no marks");
  const wrong = Object.entries(loaded.marks).find((pair) => !isMark(pair));
  if (wrong) throw Error(`it is damaged: ${JSON.stringify(wrong[1])} is no mark for ${wrong[0]} on this page`);
  return Object.entries(loaded.marks);
}

// Where two people disagree the find stays kept, since a wasted walk costs less than a missed person.
async function loadMarks(file) {
  let loaded;
  try {
    loaded = await marksIn(file);
  } catch (error) {
    return say(`${file.name} was not loaded: ${error.message}.`, true);
  }
  readMarks();
  const disputed = loaded.filter(([id, mark]) => marks[id] && marks[id] !== mark).map(([id]) => id);
  const dispute = ` You and the file disagree on ${counted(disputed.length, noun)}, now kept: ${disputed.map(numberOf).join(", ")}.`;
  say(`Loaded ${counted(loaded.length, "mark")} from ${file.name}.${disputed.length ? dispute : ""}`);
  changeMarks(Object.fromEntries([...loaded, ...disputed.map((id) => [id, "kept"])]));
}

for (const button of all("[data-format]")) button.onclick = ({ detail }) => detail > 1 || saveChosen(button.dataset.format);
byId("save-marks").onclick = ({ detail }) => detail > 1 || saveMarks();
byId("load-marks").onclick = () => byId("marks-file").click();
byId("marks-file").onchange = async ({ target }) => {
  if (target.files.length) await loadMarks(target.files[0]);
  target.value = ""; // so that the same file can be chosen again
};
