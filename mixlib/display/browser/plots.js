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

  const shown = new Map();
  function ifChanged(target, content, show) {
    const text = JSON.stringify(content);
    if (shown.get(target) !== text) show();
    shown.set(target, text);
  }

  return (text) => {
    const frame = JSON.parse(text, (key, value) => value ?? NaN); // JSON has no NaN for a gap
    frame.plots.forEach((tables, place) => {
      for (const [name, columns] of Object.entries(tables)) {
        const source = plots[place].model.document.get_model_by_name(name);
        ifChanged(source, columns, () => (source.data = columns));
      }
    });
    const legend = view.querySelector(".mixlib-legend");
    ifChanged(legend, frame.legend, () => (legend.innerHTML = frame.legend));
    view.querySelector(".mixlib-sentence").textContent = frame.sentence;
    view.dispatchEvent(new Event("mixlib-frame", { bubbles: true }));
  };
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
