// Puts the plots of charts.py in an element, and gives the function that shows a frame in them.
async function showPlots(element, { html, charts }) {
  element.innerHTML = html;
  const view = element.firstElementChild;
  await laidOut(view);
  const holders = view.querySelectorAll(".mixlib-chart");
  const plots = await Promise.all(
    charts.map(async (chart, place) => {
      const views = await Bokeh.embed.embed_item(chart, holders[place]);
      return views.roots[0];
    }),
  );
  view.plots = plots; // where the tests and the benchmark read what is plotted

  return (text) => {
    const frame = JSON.parse(text, (key, value) => value ?? NaN); // JSON has no NaN for a gap
    frame.plots.forEach((strokes, place) => {
      const source = (name) => plots[place].model.document.get_model_by_name(name);
      const pointsOf = (stroke) => stroke.x.map((x, i) => ({ ...stroke, x, y: stroke.y[i] }));
      const lines = strokes.filter((stroke) => !stroke.marker);
      fill(source("unnamed"), lines.filter((line) => !line.label)); // such as error bars: no hover
      fill(source("curves"), lines.filter((line) => line.label));
      fill(source("points"), strokes.filter((stroke) => stroke.marker).flatMap(pointsOf));
    });
    view.querySelector(".mixlib-legend").innerHTML = frame.legend;
    view.querySelector(".mixlib-sentence").textContent = frame.sentence;
    view.dispatchEvent(new Event("mixlib-frame", { bubbles: true }));
  };
}

// Gives a data source these rows, unless it has them: each change costs Bokeh a repaint.
function fill(source, rows) {
  const data = Object.fromEntries(source.columns().map((name) => [name, rows.map((row) => row[name])]));
  if (JSON.stringify(data) !== JSON.stringify(source.data)) source.data = data;
}

// Bokeh refuses an element that is not on the page, and JupyterLab detaches cells that are far off.
function laidOut(element) {
  return new Promise((resolve) => {
    const observer = new ResizeObserver(() => {
      if (!element.offsetWidth) return;
      observer.disconnect();
      resolve();
    });
    observer.observe(element);
  });
}
