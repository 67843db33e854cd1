const folds = [...document.querySelectorAll("details")];

// On a telephone the reasons are folded, so that the outcomes can be skimmed.
for (const why of document.querySelectorAll(".why")) why.open = innerWidth >= 768;

// A link may lead into a folded part.
function unfoldTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  for (const fold of folds) fold.open ||= fold.contains(target);
  target?.scrollIntoView();
}

// A browser that goes back forgets what was unfolded, and with it the reader's place.
function arrive() {
  if (!history.state) return unfoldTarget();
  folds.forEach((fold, number) => fold.open = history.state.open[number]);
  requestAnimationFrame(() => scrollTo(0, history.state.top));
}
addEventListener("click", event => {
  const place = {open: folds.map(fold => fold.open), top: scrollY};
  if (event.target.closest("a")) history.replaceState(place, "");
});
addEventListener("pageshow", arrive);
addEventListener("hashchange", arrive);

const sideways = new ResizeObserver(changes => {
  for (const {target} of changes) target.classList.toggle("scrolls", target.scrollWidth > target.clientWidth + 1);
});
for (const box of document.querySelectorAll(".wide, .equation, pre")) sideways.observe(box);
