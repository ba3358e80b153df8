"use strict";

const byId = (id) => document.getElementById(id);
const main = document.querySelector("main");
const timeline = byId("timeline");
const cards = [...document.querySelectorAll("article")];
const bars = new Map([...timeline.children].map((bar) => [bar.hash.slice(1), bar]));
const wholeTime = Number(main.style.getPropertyValue("--to"));
const TICK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600]; // seconds
const TICK_ROOM = 64; // px
const LEAST_DRAG = 8; // px
const LEAST_RANGE = 2; // seconds
const storageKey = `ir-tracking survey ${main.dataset.survey}`;
let marks = {};
let from = 0;
let to = wholeTime;

function isWanted({ id, dataset: track }) {
  const [label, peak, mark] = ["label", "peak", "marks"].map((name) => byId(name)?.value);
  return (
    Number(track.end) > from &&
    Number(track.start) < to &&
    Number(track.seen) >= Number(byId("seen").value) &&
    Number(track.confidence) >= Number(byId("confidence").value) &&
    (!label || track.label === label) &&
    (!peak || Number(track.peak) >= Number(peak)) &&
    (!mark || (marks[id] ?? "open") === mark)
  );
}

function filter() {
  for (const card of cards) {
    card.hidden = bars.get(card.id).hidden = !isWanted(card);
    byId(`place-of-${card.id}`)?.toggleAttribute("hidden", card.hidden);
  }
  const kept = Object.values(marks).filter((mark) => mark === "kept").length;
  const shown = cards.filter((card) => !card.hidden).length;
  byId("count").value = `${shown} of ${cards.length} shown, ${kept} kept`;
}

function sort() {
  const order = byId("order").value;
  const [sign, key] = order.startsWith("-") ? [-1, order.slice(1)] : [1, order];
  const rank = (card) => (key in card.dataset ? sign * card.dataset[key] : Number.MAX_VALUE);
  byId("cards").append(...[...cards].sort((one, other) => rank(one) - rank(other)));
}

function clock(seconds) {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const padded = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(seconds % 60)}`;
}

function drawAxis() {
  const least = ((to - from) * TICK_ROOM) / Math.max(timeline.clientWidth, TICK_ROOM);
  const step = TICK_STEPS.find((seconds) => seconds >= least) ?? 3600 * Math.ceil(least / 3600);
  const ticks = [];
  for (let time = Math.ceil(from / step) * step; time < to - 0.7 * least; time += step) {
    const tick = Object.assign(document.createElement("span"), { textContent: clock(time) });
    tick.style.left = `${(100 * (time - from)) / (to - from)}%`;
    ticks.push(tick);
  }
  byId("axis").replaceChildren(...ticks);
}

function showTime(start, end) {
  [from, to] = [start, end];
  timeline.style.setProperty("--from", from);
  timeline.style.setProperty("--to", to);
  byId("whole").hidden = from === 0 && to === wholeTime;
  drawAxis();
  filter();
}

function followDrag(press) {
  const { left, width } = timeline.getBoundingClientRect();
  const selection = Object.assign(document.createElement("div"), { id: "selection" });
  const sharesOf = (event) =>
    [press.clientX, event.clientX].sort((a, b) => a - b).map((x) => Math.min(Math.max((x - left) / width, 0), 1));
  timeline.onpointermove = (move) => {
    if (!move.buttons || Math.abs(move.clientX - press.clientX) < LEAST_DRAG) return;
    timeline.setPointerCapture(move.pointerId); // so that the release is no click on a bar
    const [first, last] = sharesOf(move);
    Object.assign(selection.style, { left: `${100 * first}%`, width: `${100 * (last - first)}%` });
    timeline.append(selection);
  };
  timeline.onpointerup = timeline.onpointercancel = (release) => {
    if (selection.isConnected && release.type === "pointerup") {
      const [start, end] = sharesOf(release).map((share) => from + share * (to - from));
      showTime(start, Math.max(end, start + LEAST_RANGE));
    }
    selection.remove();
    timeline.onpointermove = null;
  };
}

function showMark(card) {
  card.dataset.mark = bars.get(card.id).dataset.mark = marks[card.id] ?? "open";
  byId(`place-of-${card.id}`)?.setAttribute("data-mark", card.dataset.mark);
  for (const button of card.querySelectorAll("button")) {
    button.setAttribute("aria-pressed", button.value === marks[card.id]);
  }
}

function withStorage(use) {
  try {
    use(localStorage);
  } catch {
    // Some browsers give a local file no storage. The marks then last while the page is open.
  }
}

function onChoice({ target }) {
  const card = target.closest("article");
  if (target.matches("button")) {
    marks[card.id] = marks[card.id] === target.value ? undefined : target.value;
    withStorage((storage) => storage.setItem(storageKey, JSON.stringify(marks)));
    showMark(card);
    filter();
  } else if (target.closest(".crops, .view")) {
    card.classList.toggle("large");
    card.scrollIntoView({ block: "nearest" });
  }
}

function applyControls() {
  byId("cards").className = byId("layout").value;
  filter();
}

document.body.classList.add("live");
withStorage((storage) => (marks = JSON.parse(storage.getItem(storageKey)) ?? {}));
cards.forEach(showMark);
byId("cards").onclick = onChoice;
byId("cards").onkeydown = (event) => event.key === "Enter" && event.target.matches(".view") && onChoice(event);
byId("controls").oninput = applyControls;
byId("order").oninput = sort;
byId("whole").onclick = () => showTime(0, wholeTime);
timeline.onpointerdown = followDrag;
timeline.ondragstart = () => false;
window.onresize = drawAxis;
for (const control of byId("controls").querySelectorAll("select, input")) control.autocomplete = "off";
drawAxis();
applyControls();
