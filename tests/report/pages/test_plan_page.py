"""The page of a plan, in a real browser."""

import io
import json
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader

import bnc
from bnc.report.words import amount

sync_api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no Chromium on the PATH")
FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")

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


def figure(text):
    """The first in a text, as far as its rounding tells."""
    digits = re.search(r"\d[\d,]*(?:\.(\d+))?", text)
    return pytest.approx(float(digits[0].replace(",", "")), abs=0.501 * 10.0 ** -len(digits[1] or ""))


def assert_shows(page, down):
    shown = [figure(page.inner_text(f"#outage-{part}")) for part in ("routing", "extra", "delivered")]
    assert shown == [down["routing"], down["extra"], 100 * down["delivered"]]


def test_a_click_takes_a_hub_or_link_down_as_check_does(parcels, visit, cli):
    plan, folder = parcels
    page = visit(folder / "plan.html")
    check = ["check", "parcels.xlsx", folder / "plan.json", "--json"]
    assert figure(page.inner_text("#total")) == cli(*check).json["objective"]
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
    assert plan.to_dict()["today"]["objective"] == figure(page.inner_text("#view-cost"))
    page.click("[data-place='1']")
    assert page.inner_text("#place-name") == "Hamburg"
    assert f"sends {plan.instance.flow[1].sum():,.0f} parcels per day" in page.inner_text("#panel")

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
    plan = bnc.plan("parcels_prices.xlsx", no_scenarios=True, time_limit=2, gap=0.05)
    plan.to_html(tmp_path / "plan.html")
    page = visit(tmp_path / "plan.html")
    assert page.locator(".lane").count() == sum(row["kind"] == "direct" for row in plan.tables()["lanes"]) > 0
    assert page.locator(".spoke.moved").count() == len(plan.to_dict()["today"]["moved"]) > 0


def test_solve_has_the_same_page(visit, tmp_path, cli):
    solved = cli("solve", "towns10.json", "--report", tmp_path / "net.html", "--json").json
    page = visit(tmp_path / "net.html")
    assert page.inner_text("#total") == amount(solved["objective"])
    assert page.locator(".loop").count() == sum(k == l for k, l in solved["links"])


LONG = "Donaudampfschifffahrtsgesellschaftskapitänsverteilzentrum"
OVERFLOWING = """() => [...document.querySelectorAll("th, td, p, dd, h2, h3, li, button")]
    .filter((each) => each.checkVisibility() && each.clientWidth)
    .filter((each) => each.getBoundingClientRect().right > innerWidth
        || each.scrollWidth > each.clientWidth + 1)
    .map((each) => each.textContent)"""


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """With long names, vehicles, capacities, scenarios and an outage."""
    data = bnc.read_instance("parcels.xlsx", nodes=12)
    names = [f"{LONG}{number:02}{LONG}" for number in range(12)]
    flows = 9 * data.flow
    instance = bnc.make_instance(data.distance, flows, names=names, coordinates=data.coordinates, geographic=True)
    base = {
        "unit_cost": 0.001,
        "hub_costs": 60000,
        "link_cost_per_distance": 5,
        "capacity": 2e6,
        "speed": 60,
        "promise": 9,
    }
    base |= {"vehicle": 30000, "link_vehicle": 400000, "money": "EUR", "period": "day", "flow_unit": "parcels"}
    base |= {"open_hubs": [1, 3, 4], "exclude_hubs": [7], "opening_cost": 1e6, "horizon": 500, "gap": 0.3}
    settings = {"Base": base, "Peak": {"flow_scale": 1.5}, LONG: {"open_hubs": [2]}}
    plan = bnc.plan(instance, today=[(1, 7)], curve=(3, 4), settings=settings, down_hub=[1, 3], time_limit=3)
    path = tmp_path_factory.mktemp("study") / "plan.html"
    plan.to_html(path)
    return plan, path


@pytest.mark.parametrize("width", [360, 390, 800, 1200])
def test_nothing_is_clipped_whatever_the_names(width, study, visit):
    page = visit(study[1], width)
    page.click("#analyst summary")
    for key in page.evaluate("Object.keys(data.views.plan.outages)"):
        page.evaluate("(outage) => show({ outage, place: 0 })", key)
        assert page.evaluate(OVERFLOWING) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    labels = page.evaluate("places.map((place) => place.label)")
    assert len(set(labels)) == 12 and max(map(len, labels)) < 30


def test_a_board_sees_units_and_no_flags(study, visit):
    plan, path = study
    page = visit(path)
    text = page.inner_text("main")
    assert "--" not in text and "--vehicle" in page.text_content("#analyst") and ".00 parcels" not in text
    assert page.inner_text("#saving").endswith(" EUR") and "days" in page.inner_text("#payback")
    assert figure(page.inner_text("#service")) == 100 * plan.to_dict()["service"]["on_time"]
    assert page.locator(".closes").get_attribute("data-place") == "6"
    links = [row for row in plan.tables()["lanes"] if row["kind"] == "link"]
    assert sum(map(int, page.locator("text.vehicles").all_text_contents())) == sum(row["vehicles"] for row in links)
    assert page.locator(".link .thin").count() == len(
        {frozenset((row["from"], row["to"])) for row in links if row["fill"] < 0.5}
    )
    page.click("#down button")
    routing = figure(page.inner_text("#outage-routing"))
    assert page.locator(".hub.down").count() == 2 and routing == plan.to_dict()["down"]["routing"]


def test_the_map_switches_between_scenarios(study, visit):
    plan, path = study
    page = visit(path)
    for key, scenario in zip(("plan", "scenario-1", "scenario-2"), plan.to_dict()["scenarios"], strict=True):
        page.click(f"[data-view={key}]")
        hubs = page.eval_on_selector_all(".hub", "(hubs) => hubs.map((hub) => Number(hub.dataset.place) + 1)")
        assert sorted(hubs) == scenario["hubs"] and figure(page.inner_text("#view-cost")) == scenario["objective"]


def test_the_page_scrolls_past_the_map_which_follows_the_reader(parcels, visit):
    page = visit(parcels[1] / "plan.html")
    page.click("[data-name='0'] rect")
    assert page.inner_text("#place-name") == "Berlin" and page.locator(".down").count() == 0
    page.hover("#map", position={"x": 5, "y": 5})
    before = page.evaluate("scrollY")
    page.mouse.wheel(0, 200)
    page.wait_for_function(f"scrollY > {before}")
    assert page.evaluate("[camera.zoom, getComputedStyle(map).touchAction]") == [1, "pan-y"]
    page.evaluate("zoom(30)")
    is_in_frame = "(node) => onScreen(node).every((at, axis) => at > 0 && at < [camera.width, camera.height][axis])"
    page.select_option("#places", "1")
    assert page.evaluate(is_in_frame, 1)
    page.focus(".hub >> nth=0")
    for hub in parcels[0].solution.hubs:
        assert page.evaluate(is_in_frame, int(hub))
        page.keyboard.press("Tab")


def test_a_link_takes_the_short_way_around_the_globe(visit, tmp_path):
    places = pd.DataFrame({"name": ["Lagos", "Delhi", "Tokyo", "Honolulu", "Denver", "Recife"], "lat": 10})
    places["lon"] = [3, 77, 139, -158, -105, -35]
    flows = pd.DataFrame({"from": places["name"], "to": np.roll(places["name"], 1), "flow": [5, 9, 5, 5, 5, 5]})
    bnc.plan(flows, node_table=places, hubs=6, allocation="single", link_costs=1).to_html(tmp_path / "plan.html")
    page = visit(tmp_path / "plan.html")
    assert page.evaluate("places[1].x > places[0].x && stretches(0, 1).length") == 1
    spans = page.evaluate(
        "data.views.plan.links.flatMap((link) => stretches(...link.ends)).map(([a, b]) => a[0] - b[0])"
    )
    assert len(spans) == 7 and max(map(abs, spans)) < page.evaluate("data.turn * camera.fitted") / 4


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_first_printed_page_stands_alone(paper, study, parcels, visit):
    for path in (study[1], parcels[1] / "plan.html"):
        page = visit(path)
        sheets = [sheet.extract_text() for sheet in PdfReader(io.BytesIO(page.pdf(format=paper))).pages]
        first = " ".join(sheets[0].split())
        wanted = [page.inner_text(part) for part in ("#saving", "#service", "#total")]
        assert all(each in first for each in (*wanted, "Large discs are hubs")) and "What it costs" in sheets[1]
        headings = page.locator("h2").all_inner_texts()
        assert not any(line in headings for sheet in sheets for line in sheet.splitlines()[-2:])


@pytest.mark.skipif(FIREFOX is None, reason="there is no Firefox on the PATH")
def test_firefox_draws_it_and_clips_nothing(study, tmp_path):
    """Playwright cannot drive a stock Firefox, so the page reports on itself through dump()."""
    report = f"<script>show({{ outage: 'asked' }}); dump('REPORT' + JSON.stringify([({OVERFLOWING})(), "
    report += "document.querySelectorAll('.hub').length]) + '\\n')</script>"
    (tmp_path / "plan.html").write_text(study[1].read_text(encoding="utf-8") + report, encoding="utf-8")
    quiet = {
        "browser.dom.window.dump.enabled": True,
        "network.dns.disabled": True,
        "network.connectivity-service.enabled": False,
    }
    (tmp_path / "user.js").write_text(
        "".join(f'user_pref("{name}", {json.dumps(value)});' for name, value in quiet.items())
    )
    command = [
        FIREFOX,
        "--headless",
        "--profile",
        tmp_path,
        "--window-size=390,800",
        "--screenshot",
        tmp_path / "page.png",
    ]
    printed = subprocess.run(
        [*command, (tmp_path / "plan.html").as_uri()], capture_output=True, text=True, timeout=120
    ).stdout
    assert json.loads(re.search("REPORT(.*)", printed)[1]) == [[], len(study[0].solution.hubs)]
