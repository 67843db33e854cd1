// Replaces a panel's still picture by controls and plots, from what static.py packed with it.
async function addPanel(panel) {
  const [heading, ...states] = await unpack(panel.dataset.panel);
  const { controls, plots } = JSON.parse(heading);
  panel.innerHTML = `<form class="mixlib-controls"><button type="button">Reset</button></form><div>`;
  const form = panel.firstElementChild;
  form.prepend(...controls.map(labelled));
  const inputs = form.querySelectorAll("input, select");
  const show = await showPlots(panel.lastElementChild, plots);

  function update() {
    let state = 0; // the states are listed with the last control changing fastest
    controls.forEach(({ slides, readings }, place) => {
      const input = inputs[place];
      state = state * readings.length + Number(input.value);
      if (slides) input.nextElementSibling.textContent = input.ariaValueText = readings[input.value];
    });
    show(states[state]);
  }

  form.oninput = update;
  form.onsubmit = () => false;
  form.lastElementChild.onclick = () => {
    form.reset();
    update();
  };
  update();
}

function labelled({ title, slides, readings, opening }) {
  const label = document.createElement("label");
  const slider = `<input type="range" max="${readings.length - 1}" value="${opening}"><output>`;
  label.innerHTML = slides ? slider : "<select></select>";
  const option = (text, place) => new Option(text, place, place == opening, place == opening);
  if (!slides) label.firstChild.append(...readings.map(option));
  label.prepend(title);
  return label;
}

async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return (await new Response(stream).text()).split("\n");
}

// Looks an answer up in the ranges that exercises.py computed.
function checkAnswer(event) {
  event.preventDefault();
  const form = event.target;
  const { ranges, unread } = JSON.parse(form.dataset.exercise);
  const value = Number(form.querySelector("input").value.replace("−", "-").trim() || NaN);
  const range = ranges.find(([low, high]) => low <= value && value <= high);
  form.querySelector("[role=status]").textContent = range ? range[2] : unread;
}

document.querySelectorAll("[data-panel]").forEach(addPanel);
document.querySelectorAll("[data-exercise]").forEach((form) => (form.onsubmit = checkAnswer));
