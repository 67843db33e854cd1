const boxes = [...document.querySelectorAll("#filter input")];

function applyFilter() {
  const wanted = new Set(boxes.filter(box => box.checked).map(box => box.value));
  const everything = wanted.size === boxes.length;
  const shown = "[data-status]:not(.muted)";
  for (const entry of document.querySelectorAll("[data-status]")) {
    entry.classList.toggle("muted", !wanted.has(entry.dataset.status));
  }
  for (const part of document.querySelectorAll(".item, .numbers, .grid tbody tr, .test")) {
    part.hidden = !everything && !part.matches(shown) && !part.querySelector(shown);
  }
  for (const paper of document.querySelectorAll(".paper")) {
    paper.open = Boolean(paper.querySelector(shown));
  }
}

function choose(isWanted) {
  for (const box of boxes) box.checked = isWanted(box.value);
  applyFilter();
}

for (const box of boxes) box.addEventListener("change", applyFilter);
document.getElementById("problems").onclick = () => choose(status => ["corrected", "differs", "fails"].includes(status));
document.getElementById("everything").onclick = () => choose(() => true);
