"""Browser tabs for the tests. A new one spends a second compiling scripts, so they are used again."""

from collections import defaultdict


class Tabs:
    def __init__(self, browser, address):
        self.browser, self.address = browser, address
        # By the options of their context.
        self._free = defaultdict(list)
        self._lent, self._new, self._listeners, self._altered = [], [], [], set()

    def new(self, **options):
        """A tab in a browser that has never seen the dashboard. It is closed after the test."""
        self._new.append(page := self.browser.new_context(**options).new_page())
        return page

    def clean(self, **options):
        """A tab with nothing stored and no history, which shares no storage with another."""
        free = self._free[repr(options)]
        page = free.pop() if free else self.browser.new_context(**options).new_page()
        self._lent.append((page, free))
        return page

    def listen(self, page, event, listener):
        page.on(event, listener)
        self._listeners.append((page, event, listener))

    def devtools(self, page):
        """Chromium's own controls. What they change is not undone, so the tab is not used again."""
        self._altered.add(page)
        return page.context.new_cdp_session(page)

    def take_back(self):
        while self._listeners:
            page, event, listener = self._listeners.pop()
            page.remove_listener(event, listener)
        while self._new:
            self._new.pop().context.close()
        while self._lent:
            page, free = self._lent.pop()
            if page in self._altered or page.is_closed():
                page.context.close()
            else:
                self._wipe(page)
                free.append(page)
        self._altered.clear()

    def _wipe(self, page):
        for other in page.context.pages:
            if other != page:
                other.close()
        page.unroute_all(behavior="ignoreErrors")
        # The dashboard stores things as it is left, so they are cleared from another of its pages.
        page.goto(self.address + "healthz")
        page.evaluate("() => { localStorage.clear(); sessionStorage.clear(); }")
        page.mouse.up()
        page.mouse.move(0, 0)
        session = page.context.new_cdp_session(page)
        session.send("Page.resetNavigationHistory")
        session.detach()
