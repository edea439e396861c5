/** Plotly's script, which loads beside Dash's. */

/** Dash has each chart fitted to its box just after it is drawn, and Plotly would draw it all again. */
function resizeOnlyIfNeeded() {
  const { resize } = Plotly.Plots;
  Plotly.Plots.resize = (chart) => {
    const { width = Number.NaN, height = Number.NaN } = chart._fullLayout ?? {};
    const fits = Math.abs(width - chart.clientWidth) < 1 && Math.abs(height - chart.clientHeight) < 1;
    return fits ? Promise.resolve() : resize(chart);
  };
}

export function expectPlotly() {
  if (window.Plotly) return resizeOnlyIfNeeded();
  // A chart waits for whatever `Plotly` holds. With nothing there, it would run the script again.
  const script = document.getElementById("plotly-script");
  window.Plotly = new Promise((done) => script?.addEventListener("load", done)).then(resizeOnlyIfNeeded);
  addEventListener("load", () => window.Plotly instanceof Promise && delete window.Plotly);
}
