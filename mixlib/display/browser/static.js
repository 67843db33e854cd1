// Replaces a panel's still picture by controls and plots. Each script of static.py calls it once.
async function addPanel(name, { controls, readings, plots, frames }) {
  const states = await unpack(frames);
  const panel = document.querySelector(`[data-states="${name}"]`);
  panel.innerHTML = `${controls}<div></div>`;
  const form = panel.querySelector("form");
  const inputs = [...form.querySelectorAll("input, select")];
  const show = await showPlots(panel.lastElementChild, plots);

  function update() {
    let state = 0; // the states are listed with the last control changing fastest
    inputs.forEach((input, place) => {
      state = state * readings[place].length + Number(input.value);
      if (input.type === "range") {
        const reading = readings[place][input.value];
        input.nextElementSibling.textContent = reading;
        input.setAttribute("aria-valuetext", reading);
      }
    });
    show(states[state]);
  }

  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.querySelector("button").addEventListener("click", () => {
    form.reset();
    update();
  });
  update();
}

async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return (await new Response(stream).text()).split("\n");
}
