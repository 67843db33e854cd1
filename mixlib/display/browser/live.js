// The anywidget side of live.py. It follows plots.js.
function render({ model, el }) {
  // Bokeh's script defines itself on `this`. One copy serves every panel of the page.
  if (!window.Bokeh) new Function(model.get("bokeh")).call(window);
  // Not awaited: the controls must not wait for a cell that is out of sight.
  showPlots(el, model.get("plots")).then((show) => {
    const update = () => show(model.get("frame"));
    model.on("change:frame", update);
    update();
  });
}

export default { render };
