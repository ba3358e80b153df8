const MAP_MARGIN = 28; // px
const MAX_PIXELS_A_METRE = 60;
const SOUGHT_PIXELS_A_METRE = 8;
const NUMBER_HEIGHT = 14; // px
const DIGIT_WIDTH = 8.5;

// A view is the drawing's point in the middle of the frame, and `unit`, the drawing's units in a pixel.
class GroundMap {
  constructor(element) {
    this.element = element;
    this.svg = element.querySelector("svg");
    const { width, height } = this.svg.viewBox.baseVal;
    this.middle = [width / 2, height / 2];
    this.extent = this.svg.dataset.extent.split(" ").map(Number);
    this.scale = Number(this.svg.dataset.scale);
    this.spots = all("a", this.svg).reverse().map((link) => {
      const { e, f } = link.querySelector("g").transform.baseVal[0].matrix;
      return { link, at: [e, f], text: link.querySelector("text") };
    });
    this.pointers = new Map();
    this.listen();
  }

  get isZoomed() {
    return this.unit < this.wholeUnit;
  }

  // Takes the frame's size, and keeps the view if it is zoomed.
  fit() {
    const { width, height } = this.svg.getBoundingClientRect();
    if (!width) return;
    const unit = this.isZoomed ? this.unit : Infinity;
    this.size = [width, height];
    this.wholeUnit = Math.max(...this.extent.map((side, axis) => side / Math.max(this.size[axis] - 2 * MAP_MARGIN, 1)));
    this.show(this.centre ?? this.middle, unit);
  }

  allowed(unit) {
    return clamp(unit, this.scale / MAX_PIXELS_A_METRE, this.wholeUnit);
  }

  show(centre, unit) {
    this.unit = this.allowed(unit);
    this.centre = centre.map((value, axis) => {
      const reach = this.isZoomed ? this.extent[axis] / 2 : 0;
      return clamp(value, this.middle[axis] - reach, this.middle[axis] + reach);
    });
    const sides = this.size.map((side) => side * this.unit);
    this.corner = this.centre.map((value, axis) => value - sides[axis] / 2);
    this.svg.setAttribute("viewBox", [...this.corner, ...sides].join(" "));
    this.svg.style.setProperty("--unit", this.unit);
    this.element.classList.toggle("zoomed", this.isZoomed);
    this.drawScale();
    this.placeNumbers();
  }

  // What is under `from` goes to `to`. Both are pixels from the middle of the frame.
  move(factor, from = [0, 0], to = from) {
    const unit = this.allowed(this.unit / factor);
    this.show(this.centre.map((value, axis) => value + from[axis] * this.unit - to[axis] * unit), unit);
  }

  drawScale() {
    const longest = (Math.min(this.size[0] / 3, 160) * this.unit) / this.scale;
    const power = 10 ** Math.floor(Math.log10(longest));
    const metres = power * ([5, 2].find((step) => step * power <= longest) ?? 1);
    const [x, y] = [this.corner[0] + 12 * this.unit, this.corner[1] + (this.size[1] - 12) * this.unit];
    const bar = this.svg.querySelector(".scale");
    bar.setAttribute("transform", `translate(${x} ${y}) scale(${this.unit})`);
    bar.firstChild.setAttribute("d", `M0 -5V0H${(metres * this.scale) / this.unit}V-5`);
    bar.lastChild.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  }

  // Each number takes a side of its dot that is free. One that has none waits for a closer zoom.
  placeNumbers() {
    if (!this.size) return;
    const isKept = ({ link }) => link.dataset.mark === "kept";
    const shown = this.spots
      .filter((spot) => isKept(spot) || !spot.link.hasAttribute("hidden"))
      .sort((one, other) => isKept(other) - isKept(one))
      .map(({ at, text }) => [...at.map((value, axis) => (value - this.corner[axis]) / this.unit), text])
      .filter(([x, y]) => x > 0 && y > 0 && x < this.size[0] && y < this.size[1]);
    const taken = shown.map(([x, y]) => [x - 4, y - 4, 8, 8]);
    const isFree = ([x, y, w, h]) => !taken.some((box) => x < box[0] + box[2] && box[0] < x + w && y < box[1] + box[3] && box[1] < y + h);
    for (const [x, y, text] of shown) {
      const [w, h] = [DIGIT_WIDTH * text.textContent.length, NUMBER_HEIGHT];
      const sides = [[8, -h / 2], [-8 - w, -h / 2], [-w / 2, -6 - h], [-w / 2, 6]];
      const side = sides.find(([dx, dy]) => isFree([x + dx, y + dy, w, h]));
      text.toggleAttribute("hidden", !side);
      if (!side) continue;
      taken.push([x + side[0], y + side[1], w, h]);
      text.setAttribute("x", side[0]);
      text.setAttribute("y", side[1] + h - 2);
    }
  }

  pointOf({ clientX, clientY }) {
    const { x, y, width, height } = this.svg.getBoundingClientRect();
    return [clientX - x - width / 2, clientY - y - height / 2];
  }

  // One pointer drags, and two pinch.
  follow(event) {
    if (!event.buttons) this.pointers.delete(event.pointerId);
    if (!this.pointers.has(event.pointerId)) return;
    const grip = () => {
      const [one, other = one] = this.pointers.values();
      return [one.map((value, axis) => (value + other[axis]) / 2), Math.hypot(one[0] - other[0], one[1] - other[1]) || 1];
    };
    const [point, before] = [this.pointOf(event), this.pointers.get(event.pointerId)];
    if (!this.isDragged && Math.hypot(point[0] - before[0], point[1] - before[1]) < LEAST_DRAG) return;
    this.isDragged = true;
    this.svg.setPointerCapture(event.pointerId); // so that the release is no click on a dot
    const [from, apart] = grip();
    this.pointers.set(event.pointerId, point);
    const [to, nowApart] = grip();
    this.move(nowApart / apart, from, to);
  }

  listen() {
    const { svg } = this;
    svg.onpointerdown = (event) => {
      this.isDragged = false;
      this.pointers.set(event.pointerId, this.pointOf(event));
    };
    svg.onpointermove = (event) => this.follow(event);
    svg.onpointerup = svg.onpointercancel = (event) => this.pointers.delete(event.pointerId);
    svg.ondragstart = () => false;
    svg.ondblclick = (event) => this.move(2, this.pointOf(event));
    const onWheel = (event) => {
      if (!event.ctrlKey && document.activeElement !== svg) return; // the page is being scrolled past the map
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
      this.move(2 ** clamp(-pixels / 240, -0.5, 0.5), this.pointOf(event));
    };
    svg.addEventListener("wheel", onWheel, { passive: false });
    svg.onkeydown = (event) => {
      const step = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] }[event.key];
      const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey || !(factor || (step && this.isZoomed))) return;
      event.preventDefault();
      this.move(factor ?? 1, step, [0, 0]);
    };
    for (const button of all(".zoom button", this.element)) {
      button.onclick = () => this.move({ in: 2, out: 0.5, all: 0 }[button.value]);
    }
  }
}

const maps = all(".map").map((element) => new GroundMap(element));

function showArea(index) {
  if (byId("area")) byId("area").selectedIndex = index;
  maps.forEach((map, number) => map.element.classList.toggle("elsewhere", number !== index));
  maps[index]?.fit();
}

function showOnMap(link) {
  const map = maps.find(({ svg }) => svg.contains(link));
  showArea(maps.indexOf(map));
  const radius = link.querySelector("ellipse").rx.baseVal.value;
  const unit = Math.max(map.scale / SOUGHT_PIXELS_A_METRE, (3 * radius) / Math.min(...map.size));
  map.show(map.spots.find((spot) => spot.link === link).at, Math.min(unit, map.unit));
  all(".sought").forEach((other) => other.classList.remove("sought"));
  link.classList.add("sought");
  map.element.scrollIntoView({ block: "center" });
}

maps.forEach((map) => map.fit());
showArea(Math.max(maps.findIndex((map) => map.spots.length), 0));
byId("area")?.addEventListener("input", (event) => showArea(event.target.selectedIndex));
addEventListener("resize", () => maps.forEach((map) => map.fit()));
whilePrinting(() => {
  const views = maps.map((map) => [map.centre, map.unit]);
  maps.forEach((map) => map.move(0));
  return () => maps.forEach((map, index) => map.show(...views[index]));
});
