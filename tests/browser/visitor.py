"""A person at a browser, who finds things by their words."""

import os
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
PATIENCE_MS = 60_000


class Visitor:
    def __init__(self, browser, url, folder, *, phone=False):
        size = {"width": 375, "height": 740} if phone else {"width": 1280, "height": 860}
        self.page = browser.new_context(base_url=url, viewport=size).new_page()
        self.page.set_default_timeout(int(os.environ.get("PATIENCE_MS", PATIENCE_MS)))
        self.folder, self.errors = folder, []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda line: "Content Security" in line.text and self.errors.append(line.text))
        self.page.on("response", lambda answer: answer.status >= 500 and self.errors.append(answer.url))

    @property
    def main(self):
        return self.page.locator("main")

    def sign_in(self, role):
        return self.go("/accounts/login/").click(role)

    def go(self, path):
        self.page.goto(path)
        return self

    def control(self, name):
        found = self.page.get_by_role("link", name=name, exact=True).or_(
            self.page.get_by_role("button", name=name, exact=True)
        )
        return found.last

    def click(self, *names):
        for name in names:
            with self.page.expect_navigation():
                self.control(name).click()
        return self

    def menu(self, name):
        with self.page.expect_navigation():
            self.page.get_by_label("Main").get_by_role("link", name=name).click()
        return self

    def find(self, text):
        with self.page.expect_navigation():
            self.page.get_by_role("searchbox").fill(text)
            self.page.keyboard.press("Enter")
        return self

    def field(self, label):
        exact = self.main.get_by_label(label, exact=True)
        return (exact if exact.count() else self.main.get_by_label(label)).first

    def fill(self, values):
        for label, value in values.items():
            field = self.field(label)
            if value is True:
                field.check()
            elif isinstance(value, Path):
                field.set_input_files(value)
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(field.locator("option", has_text=value).first.get_attribute("value"))
            else:
                field.fill(str(value))
        return self

    def sees(self, *texts):
        for text in texts:
            expect(self.main).to_contain_text(text, timeout=int(os.environ.get("PATIENCE_MS", PATIENCE_MS)))
        return self

    def reloads_until(self, text):
        for _ in range(120):
            if text in self.main.inner_text():
                break
            self.page.wait_for_timeout(500)
            self.page.reload()
        return self.sees(text)

    def download(self, name):
        with self.page.expect_download() as started:
            self.control(name).click()
        path = self.folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def accessibility_faults(self):
        """What axe finds, and a page that is wider than the screen."""
        found = Axe().run(self.page, options={"runOnly": WCAG, "resultTypes": ["violations"]}).response["violations"]
        faults = [f"{each['id']}: {each['nodes'][0]['html'][:150]}" for each in found]
        if self.page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append("The page scrolls sideways.")
        return [f"{self.page.url} {fault}" for fault in faults]

    def picture(self, name):
        """Set AIRDOCKET_SCREENSHOTS to a folder to keep these."""
        if folder := os.environ.get("AIRDOCKET_SCREENSHOTS"):
            self.page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
        return self
