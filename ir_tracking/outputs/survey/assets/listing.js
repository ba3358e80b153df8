const FILTERS = ["seen", "confidence", "marks", "peak", "label"].map(byId).filter(Boolean);

const elementsOf = (card) => [card, bars.get(card.id), byId(`place-of-${card.id}`)].filter(Boolean);
const isPrinted = (card) => !card.hidden || markOf(card) === "kept";
const isAmongCards = () => byId("saving").getBoundingClientRect().bottom < 0;

function filter() {
  const { seen = 0, confidence, marks: mark, peak, label } = Object.fromEntries(FILTERS.map(({ id, value }) => [id, value]));
  const isWanted = (card, has = card.dataset) =>
    (!isTimeZoomed() || JSON.parse(has.spans).some(([start, end]) => end >= from && start <= to)) &&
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

// The cards change their size, and the user must not lose their place among them.
function changeLayout() {
  const wasScrolled = isAmongCards();
  const inView = [current, ...byId("cards").children].find((card) => card && !card.hidden && isInView(card));
  byId("cards").className = byId("layout").value;
  if (wasScrolled) inView?.scrollIntoView();
}

function showFirstCard() {
  if (isAmongCards()) byId("saving").scrollIntoView();
}

whilePrinting(() => {
  byId("cards").className = "";
  drawTimeline(wholeTime, PRINTED_WIDTH, isPrinted);
  return () => {
    byId("cards").className = byId("layout").value;
    drawTimeline();
  };
});
byId("layout").oninput = changeLayout;
byId("order").oninput = sort;
for (const control of FILTERS) control.oninput = filter;
for (const control of [byId("order"), ...FILTERS]) control.addEventListener("input", showFirstCard);
refreshMarks();
drawTimeline();
