const DOUBLE_TAP = { time: 400, distance: 30 }; // ms and px
let lastTap = { timeStamp: -Infinity };
let pointerType = ""; // of the last press, until a key is pressed
let current = null; // the card that the keys act on

// By the second click another card may lie under the pointer. Not every browser counts a finger's clicks.
function isSecondClick(event) {
  if (!event.detail || pointerType !== "touch") return event.detail > 1;
  const [before, { timeStamp, clientX, clientY }] = [lastTap, event];
  lastTap = { timeStamp, clientX, clientY };
  const distance = Math.hypot(clientX - before.clientX, clientY - before.clientY);
  return timeStamp - before.timeStamp < DOUBLE_TAP.time && distance < DOUBLE_TAP.distance;
}

function goTo(card) {
  if (!card || card.hidden) return;
  if (current?.classList.contains("large") && current !== card) enlarge(card);
  current = card;
  card.focus({ preventScroll: true });
  card.scrollIntoView({ block: "nearest" });
}

// With no card, the one that is large goes back.
function enlarge(card) {
  all("article.large").forEach((other) => other.classList.remove("large"));
  card?.classList.add("large");
}

function toggleSize(card, crop) {
  const isAnother = crop && !crop.classList.contains("chosen");
  if (isAnother) all(".crops figure", card).forEach((figure) => figure.classList.toggle("chosen", figure === crop));
  enlarge(isAnother || !card.classList.contains("large") ? card : null);
  goTo(card);
}

// The next card that is shown, on the side that `sibling` names.
function neighbour(card, sibling) {
  do card = card[sibling];
  while (card?.hidden);
  return card;
}

function onClick(event) {
  const { target } = event;
  const card = target.closest("article");
  if (!card) return;
  if (isSecondClick(event)) return event.preventDefault();
  if (target.matches("button")) {
    changeMarks({ [card.id]: markOf(card) === target.value ? undefined : target.value });
    if (card.hidden && !event.detail) goTo(neighbour(card, "nextElementSibling"));
  } else if (target.closest("figure")) {
    toggleSize(card, target.closest(".crops figure"));
  } else if (target.matches(".to-map")) {
    event.preventDefault();
    showOnMap(byId(`place-of-${card.id}`));
  }
}

function markAndGoOn(card, mark) {
  changeMarks({ [card.id]: mark });
  goTo(neighbour(card, "nextElementSibling") ?? (card.hidden ? neighbour(card, "previousElementSibling") : card));
}

function isInView(card) {
  const { top, bottom } = card.getBoundingClientRect();
  return bottom > Math.max(byId("controls").getBoundingClientRect().bottom, 0) && top < innerHeight;
}

function onKey(event) {
  const { key, target } = event;
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey || target.matches("select, input")) return;
  if (event.repeat && !key.startsWith("Arrow")) {
    if (target.closest("article") && key === "Enter") event.preventDefault(); // it would press one button after another
    return;
  }
  const card = target.closest("article");
  const action = {
    arrowright: () => goTo(neighbour(card, "nextElementSibling")),
    arrowleft: () => goTo(neighbour(card, "previousElementSibling")),
    k: () => markAndGoOn(card, "kept"),
    d: () => markAndGoOn(card, "dismissed"),
  }[key.toLowerCase()];
  if (key.toLowerCase() === "u") goTo(undo());
  else if (key === "Escape") enlarge(null);
  else if (key === "Enter" && target === card) toggleSize(card);
  else if (!action) return;
  else if (card && isInView(card)) action();
  else {
    // A key never marks a card that the user cannot see: it first chooses one.
    const shown = all("article:not([hidden])");
    goTo(shown.find(isInView) ?? shown[0]);
  }
  event.preventDefault();
}

byId("cards").onclick = onClick;
byId("cards").addEventListener("focusin", ({ target }) => (current = target.closest("article")));
byId("undo").onclick = () => goTo(undo());
addEventListener("keydown", onKey);
addEventListener("keydown", () => (pointerType = ""), true);
addEventListener("pointerdown", (event) => (pointerType = event.pointerType), true);
// A menu that kept the focus would take the next K for "Kept".
byId("controls").onchange = ({ target }) => pointerType && target.blur();
