const timeline = byId("timeline");
const bars = new Map(all("a", timeline).map((bar) => [bar.hash.slice(1), bar]));
const wholeTime = ["--from", "--to"].map((name) => Number(byId("time").style.getPropertyValue(name)));
const byStart = [...cards].sort((one, other) => one.dataset.start - other.dataset.start);
const TICK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600]; // seconds
const TICK_ROOM = 64; // px
const PRINTED_WIDTH = 640; // px, of the timeline on narrow paper
const LEAST_RANGE = 2; // seconds
let [from, to] = wholeTime;

const isTimeZoomed = () => from !== wholeTime[0] || to !== wholeTime[1];

function clock(time) {
  const seconds = Math.floor(time);
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const padded = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(seconds % 60)}`;
}

function drawAxis(start, end, width) {
  const least = ((end - start) * TICK_ROOM) / Math.max(width, TICK_ROOM);
  const step = TICK_STEPS.find((seconds) => seconds >= least) ?? 3600 * Math.ceil(least / 3600);
  const times = [];
  for (let time = Math.ceil(start / step) * step; time < end - 0.3 * least; time += step) times.push(time);
  if (!(times[0] - start < 0.8 * least)) times.unshift(start);
  const ticks = times.map((time) => {
    const tick = Object.assign(document.createElement("span"), { textContent: clock(time) });
    tick.style.left = `${(100 * (time - start)) / (end - start)}%`;
    return tick;
  });
  byId("axis").replaceChildren(...ticks);
}

// Each bar takes the first lane that has room for it and for its number.
function drawTimeline([start, end] = [from, to], width = timeline.clientWidth, isDrawn = (card) => !card.hidden) {
  const laneEnds = [];
  for (const card of byStart.filter(isDrawn)) {
    const [left, right] = [card.dataset.start, card.dataset.end].map((time) => (Math.max(time - start, 0) * width) / (end - start));
    const free = laneEnds.findIndex((laneEnd) => laneEnd <= left);
    const lane = free < 0 ? laneEnds.length : free;
    laneEnds[lane] = Math.max(right, left + DIGIT_WIDTH * numberOf(card.id).length) + 5;
    bars.get(card.id).style.setProperty("--lane", lane);
  }
  timeline.style.setProperty("--lanes", Math.max(laneEnds.length, 1));
  byId("time").style.setProperty("--from", start);
  byId("time").style.setProperty("--to", end);
  drawAxis(start, end, width);
}

function showTime(start, end) {
  [from, to] = [start, end];
  byId("whole").hidden = !isTimeZoomed();
  filter();
  drawTimeline();
}

function followDrag(press) {
  const { left, width } = timeline.getBoundingClientRect();
  const selection = Object.assign(document.createElement("div"), { id: "selection" });
  const sharesOf = (event) => [press.clientX, event.clientX].sort((a, b) => a - b).map((x) => clamp((x - left) / width, 0, 1));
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
      const range = Math.min(Math.max(end - start, LEAST_RANGE), to - from);
      const first = clamp(start, from, to - range); // so that no time shows that the footage does not have
      showTime(first, first + range);
    }
    selection.remove();
    timeline.onpointermove = null;
  };
}

byId("whole").onclick = () => showTime(...wholeTime);
timeline.onpointerdown = followDrag;
timeline.ondragstart = () => false;
addEventListener("resize", () => drawTimeline());
