"""Takes the README's picture of the tutorial's page. It needs Chromium: python docs/make_screenshot.py"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import bnc

plan = bnc.plan("parcels_prices.xlsx")
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    file = Path(folder, "plan.html")
    plan.to_html(file)
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1100, "height": 1080})
    page.goto(file.as_uri())
    page.screenshot(path=Path(__file__).with_name("pictures") / "page.png")
