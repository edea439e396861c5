import json
import re

from playwright.sync_api import expect

from tests.browser.test_access import axe_faults
from tests.browser.test_today import served
from tests.model.decision.test_decision import STEADY
from tests.support import AWKWARD, SAMPLES, TODAY, small

TRUCKING = {"truck_adults": {"cost": 100}}


def adopt(user, name, note=""):
    user.click(f"Adopt this plan: {name}")
    user.page.locator("#adopt-note").fill(note)
    user.click("Adopt this plan")


def count(user, fish, year=None):
    if year:
        user.box("Year").fill(year)
    user.box("Count").fill(fish)
    user.click("Add the count")


def records(user):
    return {
        key: text for key, text in user.stored().items() if re.search("decision-[0-9a-f]{12}", key)
    }


def test_adopt_save_open_elsewhere_type_four_poor_counts_and_print_the_report(visit, tmp_path):
    user = visit("compare" + small(years=30, actions=TRUCKING))
    adopt(user, "Truck 900 adults", AWKWARD[0])
    expect(user.page.locator(".lead")).to_contain_text("No count has come in")
    saved = user.download("Save the workshop")[1]

    other = visit(small())
    expect(other.page.get_by_role("link", name="Decision")).to_have_count(0)
    other.upload("Open a saved file", "workshop.json", saved)
    other.go("Decision")
    for fish in ("4,000", "2500", "1800", "1500"):
        count(other, fish)
    lead = other.page.locator(".lead")
    expect(lead).to_contain_text("off track: in 2030 its four-year mean count is 2,300")
    expect(other.page.locator(".record")).to_contain_text(AWKWARD[0])
    expect(other.page.locator(".record")).to_contain_text("afresh from the counts to 2030")
    assert [*map(json.loads, records(other).values())] == [*map(json.loads, records(user).values())]
    assert axe_faults(other) == []

    (tmp_path / "report.html").write_bytes(other.download("One-page report (HTML)")[1])
    report = visit((tmp_path / "report.html").as_uri(), offline=True).page
    expect(report.locator(".lead")).to_contain_text("off track")
    expect(report.locator(".graph .scatterlayer")).to_be_visible()
    assert len(re.findall(rb"/Type\s*/Page\b", report.pdf(format="Letter"))) == 1

    other.go("Present")
    for _ in range(8):
        other.page.keyboard.press("ArrowRight")
    other.click("Next →")
    expect(other.page.locator("h1")).to_contain_text("What we decided")
    expect(lead).to_contain_text("off track")
    expect(other.page.locator(".whole .main-svg").first).to_be_in_viewport(ratio=1)

    other.go("Leave", "Compare")
    (tmp_path / "briefing.html").write_bytes(other.briefing())
    opening = visit((tmp_path / "briefing.html").as_uri()).page.locator("h1 + p + *")
    expect(opening).to_contain_text(re.compile("adopted “Truck 900 adults”.*off track"))


def test_a_decision_on_a_phone_has_its_links_apart_and_a_report_that_fits(visit, tmp_path):
    user = visit("compare" + small(actions=TRUCKING), size=(390, 844))
    adopt(user, "Truck 900 adults")
    first, second = (one.bounding_box() for one in user.page.locator(".top nav a").all()[:2])
    assert second["x"] - first["x"] - first["width"] > 10
    (tmp_path / "report.html").write_bytes(user.download("One-page report (HTML)")[1])
    report = visit((tmp_path / "report.html").as_uri(), size=(390, 844), is_mobile=True).page
    assert report.evaluate("visualViewport.width") > report.locator("main").bounding_box()["width"]


def test_an_earlier_decision_is_kept_and_a_mistake_is_undone(visit):
    user = visit(small())
    user.upload("Open a saved file", "w.json", (SAMPLES / "workshop-3-decision.json").read_bytes())
    user = visit(small(years=50), beside=user)
    musts = {"plans-hatchery_share": "", "plans-collapse_risk": "15"}
    user.call(
        "controls",
        "setParams",
        musts | {"plans-actions": ["import_eggs"], "views-ticked": ["assumed"]},
    )
    user.go("What it takes")
    expect(user.page.locator(".lead")).to_contain_text("“Bring in eggs” meets every must")
    adopt(user, "Bring in 1 million eggs")
    lead = user.page.locator(".lead")
    expect(lead).to_contain_text("Bring in")
    assert len(records(user)) == 2
    user.click("Undo this adoption")
    expect(lead).to_contain_text("Truck 900 adults")
    user.page.reload()
    user.open("Adoptions that were undone")
    user.page.get_by_role("button", name=re.compile("^Restore")).click()
    expect(lead).to_contain_text("Bring in")


def test_a_count_typed_on_data_leads_to_the_decision_where_gaps_are_mended(visit):
    user = visit("compare" + small(actions=TRUCKING))
    adopt(user, "Truck 900 adults")
    user.go("Data")
    user.type("Adults at the locks in 2027", "12000")
    user.click("Preview the count")
    user.page.locator("[data-action=applyTable]").click()
    user.wait()
    expect(user.page.locator(".lead")).to_contain_text("on track")
    count(user, "many")
    expect(user.toasts).to_contain_text('Count: "many" is not a number')
    count(user, "9000", "2029")
    expect(user.page.locator("main .warning")).to_contain_text("no count for 2028")
    count(user, "9000", "2028")
    count(user, "100", "2026")
    expect(user.page.locator("main .warning")).to_contain_text("2026 has been corrected")


def test_a_population_of_ones_own_adopts_a_plan_and_takes_a_count(visit):
    user = visit("data")
    user.open("Another population")
    user.upload("Upload a population", "steady.json", json.dumps(STEADY).encode())
    user.click("Use this population")
    user.go("Compare")
    adopt(user, "No action")
    count(user, "30")
    expect(user.page.locator(".lead")).to_contain_text("off track")
    expect(user.page.locator(".record")).to_contain_text("afresh from the counts to 2025")
    assert user.page.locator("main .warning").count() == 0


def test_a_trigger_is_found_applied_and_told_on_its_card(visit, address):
    user = visit("what-it-takes" + small(years=40, actions=TRUCKING))
    user.open("Can we act only when the run is small")
    user.type("Most hatchery share, last 10 years (%)", "")
    expect(user.page.get_by_role("group", name="Triggers and stops")).to_contain_text("Never")
    user.click("Apply the trigger: Truck adults")
    card = user.action("truck_adults")
    label = "Truck adults, Only when the last locks count was under"
    assert user.box(label).input_value()
    user.type(label, "10,000")
    share = re.search(r"taken in (\d+)% of its years.*about (\d+) a year", card.inner_text())
    assert share[1] == share[2]
    actions = {"truck_adults": {"while_below": 10_000}}
    wanted = served(address, TODAY | {"runs": 200, "years": 40, "actions": actions})
    assert user.median() == wanted[5:]
