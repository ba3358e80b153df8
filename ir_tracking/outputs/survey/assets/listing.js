const FILTERS = ["seen", "confidence", "marks", "peak", "label"].map(byId).filter(Boolean);

const elementsOf = (card) => [card, bars.get(card.id), byId(`place-of-${card.id}`)].filter(Boolean);
const isPrinted = (card) => !card.hidden || markOf(card) === "kept";

function filter() {
  const { seen = 0, confidence, marks: mark, peak, label } = Object.fromEntries(FILTERS.map(({ id, value }) => [id, value]));
  const isWanted = (card, { start, end, ...has } = card.dataset) =>
    (!isTimeZoomed() || (Number(end) >= from && Number(start) <= to)) &&
    Number(has.seen) >= Number(seen) &&
    Number(has.confidence) >= Number(confidence) &&
    (!label || has.label === label) &&
    (!peak || Number(has.peak) >= Number(peak)) &&
    (!mark || markOf(card) === mark);
  const changed = cards.filter((card) => card.hidden === isWanted(card));
  for (const element of changed.flatMap(elementsOf)) element.toggleAttribute("hidden");
  if (changed.length) drawTimeline();
  maps.forEach((map) => map.placeNumbers());

  const count = (wanted) => cards.filter((card) => markOf(card) === wanted).length;
  const shown = cards.filter((card) => !card.hidden).length;
  byId("count").value = `${shown} of ${cards.length} shown, ${count("kept")} kept, ${count("dismissed")} dismissed`;
  describePrint();
}

function describePrint() {
  const conditions = FILTERS.filter((control) => control.selectedIndex ?? control.value).map(
    (control) => `${control.parentElement.firstChild.data}: ${control.selectedOptions?.[0].text ?? control.value}`,
  );
  if (isTimeZoomed()) conditions.unshift(`Time: ${clock(from)} to ${clock(to)}`);
  const printed = cards.filter(isPrinted).length;
  byId("printed").hidden = printed === cards.length;
  byId("printed").textContent =
    `This print is a selection: ${printed} of ${counted(cards.length, noun)} (${conditions.join("; ")}). ` +
    `It has every ${noun} that was kept.`;
}

function sort() {
  const order = byId("order").value;
  const [sign, key] = order.startsWith("-") ? [-1, order.slice(1)] : [1, order];
  const rank = (card) => (key in card.dataset ? sign * card.dataset[key] : Number.MAX_VALUE);
  byId("cards").append(...[...cards].sort((one, other) => rank(one) - rank(other)));
}

function applyControls() {
  byId("cards").className = byId("layout").value;
  filter();
}

whilePrinting(() => {
  byId("cards").className = "";
  drawTimeline(wholeTime, PRINTED_WIDTH, isPrinted);
  return () => {
    applyControls();
    drawTimeline();
  };
});
byId("controls").oninput = applyControls;
byId("order").oninput = sort;
refreshMarks();
drawTimeline();
