"use strict";

const byId = (id) => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const cards = all("article");
const noun = cards[0]?.id.split("-")[0];
const numberOf = (id) => id.split("-").pop();
const LEAST_DRAG = 8; // px

// Calls `prepare` before each print, and what that returns after it.
function whilePrinting(prepare) {
  let restore;
  addEventListener("beforeprint", () => (restore ??= prepare()));
  addEventListener("afterprint", () => {
    restore?.();
    restore = undefined;
  });
}

whilePrinting(() => {
  const folded = all(".printed-open:not([open])");
  folded.forEach((details) => (details.open = true));
  return () => folded.forEach((details) => (details.open = false));
});
document.body.classList.add("live");
