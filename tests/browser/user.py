"""A person at the dashboard."""

import re
import time
from pathlib import Path

from playwright.sync_api import expect

from tests.support import median_of, wait_until

# Heavy tasks run at low priority, so on a busy computer they can take minutes.
PATIENCE_MS = 600_000
# Counts the frames in which the median's line on the screen has a new shape.
COUNT_REPAINTS = """() => {
  const repaints = (window.repaints = []);
  const graph = document.querySelector("#trajectory .js-plotly-plot");
  const shape = () => [...graph.querySelectorAll(".scatterlayer .js-line")].at(-1)?.getAttribute("d");
  let [last, frame] = [shape(), 0];
  const look = () => {
    frame = 0;
    if (shape() !== last) repaints.push({ top: graph.layout?.yaxis.range[1] });
    last = shape();
  };
  // Looking in every frame would itself keep the browser busy.
  const changed = () => (frame ||= requestAnimationFrame(look));
  new MutationObserver(changed).observe(graph, { subtree: true, attributeFilter: ["d"] });
}"""


class User:
    def __init__(self, page, devtools=lambda page: page.context.new_cdp_session(page)):
        self.page = page
        self.devtools = lambda: devtools(page)
        self.answer = page.locator(".answer")
        self.toasts = page.locator("#toasts")

    def wait(self):
        """Until the page says that it has caught up."""
        if not self.page.url.startswith("file:"):
            self.page.wait_for_function("() => window.Cedar?.whenSettled")
            self.page.evaluate(f"Cedar.whenSettled({PATIENCE_MS})")

    def hold(self, pattern):
        """Keep requests from the server, and return a function that waits for one and lets all go."""
        held = []
        self.page.route(pattern, lambda route: held.append(route))

        def arrived():
            wait_until(lambda: self.page.evaluate("true") and held)

        def release():
            arrived()
            for route in held:
                route.continue_()
            self.page.unroute(pattern)
            self.wait()

        release.arrived = arrived
        return release

    def go(self, *links):
        for name in links:
            self.page.get_by_role("link", name=name, exact=True).first.click()
            self.wait()

    def button(self, name):
        """The first of that name, with its menu opened if it is in one."""
        found = self.page.get_by_role("button", name=name, exact=True, include_hidden=True)
        return self._reached(found).first

    def _reached(self, control):
        opener = self.page.locator(".menu:not([open])", has=control).locator("summary")
        if opener.count():
            opener.first.click()
        return control

    def click(self, name):
        self.button(name).click()
        self.wait()

    def open(self, panel, inside=None):
        (inside or self.page).locator("summary", has_text=panel).click()
        self.wait()

    def box(self, label):
        return self.page.get_by_role("textbox", name=label, exact=True)

    def type(self, label, text):
        self.box(label).fill(text)
        self.box(label).press("Enter")
        self.wait()

    def choose(self, label, option):
        self.pick(label, option)
        self.wait()

    def pick(self, label, option):
        self.page.locator(".field", has=self.page.get_by_text(label, exact=True)).locator(
            "button"
        ).first.click()
        self.page.locator(".dash-dropdown-content").get_by_text(option, exact=True).click()
        self.page.keyboard.press("Escape")

    def tick(self, label):
        box = self.page.get_by_role("checkbox", name=label, exact=True, include_hidden=True)
        self._reached(box).click()
        self.wait()

    def more(self):
        """Open Explore's fold."""
        if self.page.locator(".the-rest:not([open])").count():
            self.open("More levers")

    def preset(self, name):
        self.more()
        self.choose("Published scenarios", name)

    def action(self, key):
        """Open an action's card, and give it."""
        name = self.page.locator(f".tile[data-lever={key}] > button")
        if name.get_attribute("aria-expanded") != "true":
            name.click()
            self.wait()
        return self.page.locator(f".action[data-lever={key}]")

    def call(self, module, function, *arguments):
        """One of the page's own functions."""
        self.page.evaluate(
            """async ([module, name, given]) => {
              const path = name.split(".");
              const found = await import(`/assets/modules/${module}.js`);
              await path.reduce((holder, part) => holder[part], found)(...given);
            }""",
            [module, function, list(arguments)],
        )
        self.wait()

    def thumb(self, key):
        return self.page.locator(f"#slider-{key}").get_by_role("slider")

    def pin(self, name):
        self.box("Scenario name").fill(name)
        self.click("Pin")

    def chips(self):
        return self.page.locator(".chip").all_inner_texts()

    def pins(self):
        boxes = self.page.get_by_role("textbox", name=re.compile("^Name of pin"))
        return [box.input_value() for box in boxes.all()]

    def stored(self):
        return self.page.evaluate("({ ...localStorage })")

    def download(self, button):
        with self.page.expect_download(timeout=PATIENCE_MS) as started:
            self.button(button).click()
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def briefing(self, *analyses):
        """From Compare, with these further analyses and no others."""
        boxes = self.page.get_by_role("group", name="Also in the briefing")
        for label in boxes.locator("label").all():
            label.locator("input").set_checked(label.inner_text() in analyses)
        self.wait()
        return self.download("Briefing (HTML)")[1]

    def upload(self, button, name, content):
        with self.page.expect_file_chooser() as chooser:
            self.button(button).click()
        chooser.value.set_files(
            {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        )
        self.wait()

    def paste(self, cells):
        self.page.locator("#paste").fill(cells)
        self.click("Preview the pasted cells")

    def median(self):
        drawn = self.page.evaluate('document.querySelector("#trajectory .js-plotly-plot").data')
        return median_of({"data": drawn})[1]

    def card(self, key):
        return self.page.locator(f'[data-text="card.{key}"]').inner_text()

    def level(self, line="Your plan"):
        """The figure at the end of a line."""
        label = self.page.locator("#trajectory .textpoint", has_text=line).text_content()
        return re.search(r"(?:about|:) ([\d,]+)", label)[1]

    def drag(self, key="fry_to_presmolt", seconds=2.0, pixels=140, midway=None, move=None):
        """Drag a slider, and return the different charts drawn before the mouse was released."""
        expect(self.thumb(key)).to_be_visible()
        self.page.evaluate(COUNT_REPAINTS)
        box, mouse = self.thumb(key).bounding_box(), self.page.mouse
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        mouse.move(x, y)
        mouse.down()
        start = time.monotonic()
        while (done := (time.monotonic() - start) / seconds) < 1:
            (move or mouse.move)(x + pixels * done, y)
            if midway and done > 0.5:
                midway, _ = None, midway()
        repaints = self.page.evaluate("repaints")
        mouse.move(x + pixels, y)
        mouse.up()
        return repaints
