"""The page of a plan, in a real browser."""

import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bnc
from bnc.report.words import amount, chance

sync_api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no Chromium on the PATH")

HOSTILE = "</script><img src=x onerror=alert(1)><!--"


@pytest.fixture(scope="module")
def browser():
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def visit(browser):
    """Opens a file offline, and fails the test on any error, dialog or request that the page makes."""
    trouble = []
    context = browser.new_context(offline=True)

    def open_page(path, width=1200):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("pageerror", trouble.append)
        page.on("dialog", trouble.append)
        page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    context.close()
    assert trouble == []


@pytest.fixture(scope="module")
def parcels(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parcels")
    options = {"nodes": 9, "unit_cost": 0.001, "link_cost_per_distance": 5, "hub_costs": 3000, "allocation": 2}
    plan = bnc.plan("parcels.xlsx", today=[("Berlin", "Leipzig")], hub_failure=0.01, gap=0.02, **options)
    plan.to_html(folder / "plan.html")
    (folder / "plan.json").write_text(json.dumps(plan.to_dict()))
    return plan, folder


def assert_shows(page, down):
    shown = [page.inner_text(f"#outage-{part}") for part in ("routing", "extra", "delivered")]
    assert shown == [amount(down["routing"]), amount(down["extra"]), chance(down["delivered"])]


def test_a_click_takes_a_hub_or_link_down_as_check_does(parcels, visit, cli):
    plan, folder = parcels
    page = visit(folder / "plan.html")
    check = ["check", "parcels.xlsx", folder / "plan.json", "--json"]
    assert page.inner_text("#total") == amount(cli(*check).json["objective"])
    for hub in plan.solution.hubs:
        page.click(f"[data-outage=hub-{hub}]")
        assert_shows(page, cli(*check, "--down-hub", hub + 1).json["down"])
    k, l = next(link for link in plan.solution.links if link[0] != link[1])
    page.click(f"[data-show=link-{k}-{l}]")
    assert_shows(page, cli(*check, "--down-link", f"{k + 1},{l + 1}").json["down"])
    page.click("#restore")
    assert page.locator(".down").count() == 0


def test_today_places_and_the_camera(parcels, visit):
    plan, folder = parcels
    page = visit(folder / "plan.html")
    page.click("[data-view=today]")
    assert page.locator(".hub").count() == 2
    assert amount(plan.to_dict()["today"]["objective"]) in page.inner_text("#view-cost")
    page.click("[data-place='1']")
    assert page.inner_text("#place-name") == "Hamburg"
    assert amount(plan.instance.flow[1].sum()) in page.inner_text("#panel")

    def hamburg():
        box = page.locator("[data-place='1']").bounding_box()
        return np.array([box["x"], box["y"]])

    before = hamburg()
    frame = page.locator("#map").bounding_box()
    page.mouse.move(frame["x"] + 10, frame["y"] + 10)
    page.mouse.down()
    page.mouse.move(frame["x"] + 60, frame["y"] + 40)
    page.mouse.up()
    assert hamburg() - before == pytest.approx([50, 30], abs=0.5)
    page.click("#zoom-in")
    assert hamburg() - before != pytest.approx([50, 30], abs=5)


def test_the_keyboard_a_phone_and_paper(parcels, visit):
    plan, folder = parcels
    page = visit(folder / "plan.html", width=360)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.focus("#map")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    k, l = next(link for link in plan.solution.links if link[0] != link[1])
    assert_shows(page, plan.down(links=[(k, l)]))
    page.keyboard.press("Escape")
    assert page.locator("#outage-extra").count() == 0
    page.emulate_media(media="print")
    assert page.is_visible("#map") and not page.is_visible("#zoom-in")


def test_names_stay_text_and_need_no_coordinates(visit, tmp_path):
    names = [HOSTILE, "{{ 7 * 7 }}", 'A & "B"']
    flows = pd.DataFrame({"from": names, "to": names[1:] + names[:1], "flow": [1, 2, 3], "km": [5, 6, 7]})
    bnc.plan(flows, hubs=2).to_html(tmp_path / "plan.html")
    page = visit(tmp_path / "plan.html")
    assert page.locator("img").count() == 0
    for node, name in enumerate(names):
        page.select_option("#places", str(node))
        assert page.inner_text("#place-name") == name


def test_many_places_across_the_date_line(visit, tmp_path):
    random = np.random.default_rng(0)
    points = np.column_stack([random.uniform(140, 220, 400), random.uniform(-40, 40, 400)])
    distance = 100 * np.linalg.norm(points[:, None] - points, axis=2)
    points[points[:, 0] > 180, 0] -= 360
    instance = bnc.make_instance(distance, random.random((400, 400)), coordinates=points, geographic=True)
    plan = bnc.plan(instance, candidates=range(1, 13), open_hubs=range(1, 13))
    plan.to_html(tmp_path / "plan.html")
    assert (tmp_path / "plan.html").stat().st_size < 5e6
    page = visit(tmp_path / "plan.html")
    across = page.evaluate("places.map((place) => place.x)")
    assert np.corrcoef(across, points[:, 0] % 360)[0, 1] > 0.999
    page.click("[data-show=hub-3]")
    # With a hub's links gone, the checker prices the same outage by its own code.
    left = [link for link in plan.solution.links if 3 not in link]
    routing = bnc.check(
        replace(plan.instance, options={}), bnc.Network(plan.solution.hubs, left), "expected"
    ).costs.routing
    assert_shows(page, {"routing": routing, "extra": routing - plan.solution.costs.routing, "delivered": 1})
    assert re.search(r"and [\d,]+ more", page.inner_text("#panel"))


def test_an_outage_of_today_is_marked_as_todays(parcels, visit):
    page = visit(parcels[1] / "plan.html")
    page.click("[data-view=today]")
    page.click("[data-outage=hub-0]")
    assert page.inner_text("#panel h3 >> nth=0") == "Today: hub Berlin is down"


def test_direct_lanes_and_moves_are_drawn(visit, tmp_path):
    options = {"unit_cost": 0.001, "allocation": "single", "direct": 1, "direct_load": 1200, "horizon": 1250}
    plan = bnc.plan("parcels_prices.xlsx", today="parcels_prices.xlsx", time_limit=2, gap=0.05, **options)
    plan.to_html(tmp_path / "plan.html")
    page = visit(tmp_path / "plan.html")
    assert page.locator(".lane").count() == sum(row["kind"] == "direct" for row in plan.tables()["lanes"]) > 0
    assert page.locator(".spoke.moved").count() == len(plan.to_dict()["today"]["moved"]) > 0


def test_solve_has_the_same_page(visit, tmp_path, cli):
    solved = cli("solve", "towns10.json", "--report", tmp_path / "net.html", "--json").json
    page = visit(tmp_path / "net.html")
    assert page.inner_text("#total") == amount(solved["objective"])
    assert page.locator(".loop").count() == sum(k == l for k, l in solved["links"])
