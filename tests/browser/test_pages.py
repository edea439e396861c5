import numpy as np
from playwright.sync_api import expect

from data import bundled
from tests.support import small, wait_until

LAKE = "Survival in Lake Washington (%)"
RATES = (bundled.FOLDER / "cedar_annual_rates.csv").read_text()


def lead(user):
    return user.page.locator(".lead").first


def test_solve_and_apply(as_published):
    user = as_published("what-it-takes")
    expect(user.page.locator("tr", has_text="locks to river")).to_contain_text(
        "not reachable by this alone"
    )
    user.choose("Target", "Reach the goal by a chosen year")
    user.type("By year", "99")
    expect(user.page.locator("[data-state=failed]")).to_contain_text("between 2020 and 2079")
    user.type("By year", "2039")
    user.click("Apply: Survival in Lake Washington")
    assert max(user.median()[:20]) >= 100_000
    user.go("What it takes", "How much?")
    expect(lead(user)).to_contain_text("already meets the target")


def test_a_mix_applies(as_published):
    user = as_published("what-it-takes/mix")
    user.open("Or mix the levers")
    user.click("Apply: mix 2")
    assert np.mean(user.median()[-10:]) >= 100_000


def test_clicking_the_map_loads_a_cell(visit):
    user = visit("what-it-takes/map" + small())
    area = user.page.locator("#map .nsewdrag")
    area.scroll_into_view_if_needed()
    area.click(force=True)
    expect(user.toasts).to_contain_text("now the current scenario")
    user.choose("Up", "Survival in Lake Washington")
    expect(user.page.locator("[data-state=failed]")).to_contain_text("chosen twice")
    user.go("Explore")
    expect(user.box(LAKE)).to_have_value("15")
    expect(user.box("Survival from locks to river (%)")).to_have_value("50")


def test_climate_slopes_can_be_edited(as_published):
    user = as_published()
    user.type(LAKE, "15")
    user.go("Does it hold?")
    user.open("Does the plan survive warming?")
    said = user.page.locator("#out-stress_test .lead")
    before = said.inner_text()
    user.open("How warming acts")
    user.type("Survival at sea: slope", "0.5")
    expect(said).not_to_have_text(before)
    user.click("Apply: Moderate warming (RCP 4.5)")
    expect(user.page.locator(".departures")).to_contain_text("moderate warming (RCP 4.5)")
    assert np.mean(user.median()[-10:]) >= 100_000


def test_a_messy_rates_file_with_a_new_year(visit):
    user = visit()
    before = user.median()
    user.go("Data")
    messy = "Cedar données\n\n" + RATES.replace(",", ";").replace(".", ",").replace(
        "year", " Brood Year "
    )
    messy += "2020;NA;n/a;-;-99;12%;;0,8\nAverage;0,53;3277\n"
    user.upload("Upload CSV or Excel", "autumn.csv", messy.encode("utf-16"))
    expect(lead(user)).to_contain_text("2 cells would change")
    assert "cedar-sockeye.data" not in user.stored()
    user.click("Apply")
    user.go("Explore")
    after = user.median()
    assert after[-1] > 5 * before[-1]
    user.page.reload()
    user.wait()
    assert user.median() == after
    expect(user.page.locator("#own-data")).to_contain_text("autumn.csv")

    guest = visit(user.page.url)
    expect(guest.page.locator("#link-warning")).to_contain_text("someone's own data")
    guest.page.reload()
    guest.wait()
    expect(guest.page.locator("#link-warning")).to_contain_text("someone's own data")
    guest.type(LAKE, "9")
    expect(guest.page.locator("#link-warning")).to_contain_text("someone's own data")
    wait_until(lambda: "&d=" not in guest.page.evaluate("location.search"))
    guest.pin("Mine")
    guest.type(LAKE, "10")
    guest.click("Open “Mine”")
    expect(guest.page.locator("#link-warning")).to_be_empty()
    user.go("Compare")
    assert "annual rates from “autumn.csv”" in user.briefing().decode()

    user.go("Data")
    stored = user.stored()
    user.upload("Upload CSV or Excel", "bad.csv", RATES.replace("0.0363", "3.6").encode())
    expect(user.page.locator("#out-preview")).to_contain_text(
        'Row 2 (year 2000), column "fry_to_presmolt"'
    )
    expect(user.button("Apply")).to_have_count(0)
    user.upload("Upload CSV or Excel", "huge.csv", b"1" * (5 * 2**20 + 1))
    expect(user.toasts).to_contain_text("over 5 MB")
    assert user.stored() == stored
    user.click("Go back to the bundled data")
    user.click("Apply")
    user.go("Explore")
    assert user.median() == before
    expect(user.page.locator("#own-data")).to_be_hidden()


def test_editing_the_grid(visit):
    user = visit("data")
    assert (
        user.download("Download this table as a template")[1].decode("utf-8-sig").split()[0]
        == RATES.split()[0]
    )
    user.click("Add a year")
    user.page.locator('[row-index="20"] [col-id="c5"]').click()
    user.page.keyboard.type("9")
    user.go("Explore", "Data")
    user.choose("Kind of table", "Observed spawner counts")
    user.choose("Kind of table", "Annual rates")
    user.click("Preview the edits")
    expect(user.page.get_by_role("group", name="What would change").locator("tbody")).to_have_text(
        "2020Lake survivalblank9%"
    )
    user.click("Apply")
    first = user.page.locator('[row-index="0"] [col-id="c5"]')
    expect(first).to_have_text("3.63")
    first.click()
    user.page.keyboard.type("0.5")
    user.click("Preview the edits")
    expect(user.page.get_by_role("group", name="What would change").locator("tbody")).to_have_text(
        "2000Lake survival3.63%0.5%"
    )
    user.click("Undo the edits")
    expect(first).to_have_text("3.63")
    expect(user.button("Apply")).to_have_count(0)
    user.open("Another population")
    user.open("Or a sockeye run")
    user.type("Population", "Baker Lake sockeye")
    user.go("Explore")
    expect(user.box(LAKE)).to_have_value("3.6")
    expect(user.page.locator(".brand")).to_have_text("Baker Lake sockeye")


def test_one_stock_of_several_becomes_the_counts(visit):
    user = visit("data")
    user.choose("Kind of table", "Observed spawner counts")
    user.upload(
        "Upload CSV or Excel",
        "counts.csv",
        b"Stock,Year,Escapement\nA,2010,500\nB,2010,60000\nB,2011,30000\n",
    )
    user.choose("Stock", "B")
    user.click("Apply")
    user.go("Evidence", "Hindcast")
    expect(user.page.locator("#out-past .lead")).to_contain_text("In the 2 years with a count")


def test_a_flow_what_if_changes_the_trajectory(visit):
    user = visit()
    before = user.median()
    user.go("Evidence", "What drives survival")
    expect(lead(user)).to_contain_text("from 11.6% to 15.8%")
    user.click("Send to Explore")
    expect(user.box("Egg survival in the river (%)")).to_have_value("30.2")
    assert user.median()[-1] > 1.5 * before[-1]


def test_a_temperature_slope_goes_to_climate(visit):
    user = visit("data")
    user.choose("Kind of table", "Survival and its possible drivers")
    canal = zip(bundled.rates().years, bundled.rates().columns["en_route"], strict=True)
    rows = [f"{year},{-2 * np.log(v / (1 - v)) + 0.01 * (year % 2):.4f}" for year, v in canal if v]
    user.upload("Upload CSV or Excel", "heat.csv", "\n".join(["year,heat", *rows]).encode())
    user.click("Apply")
    user.go("Evidence", "What drives survival")
    user.choose("What to explain", "Survival from locks to river (annual rates)")
    user.click("Send to warming, if this driver is in °C")
    user.open("How warming acts")
    assert round(float(user.box("Locks to river: slope").input_value()), 2) == -0.5


def test_reconciled_counts_download_and_become_the_observed_ones(visit):
    user = visit("evidence/counts")
    expect(lead(user)).to_contain_text("about a fifth higher")
    assert len(user.download("Download (CSV)")[1].splitlines()) == 37
    user.click("Use as the observed counts")
    user.click("Apply")
    expect(user.page.locator("#own-data")).to_contain_text("reconciled counts")


def test_hatchery_and_natural_series_give_a_hatchery_share(visit):
    user = visit("data")
    user.choose("Kind of table", "Counts to reconcile")
    walk = 1000 * np.exp(np.random.default_rng(1).normal(0, 0.2, (25, 2)).cumsum(axis=0))
    rows = [f"{1990 + i},{3 * a:.0f},{b:.0f}" for i, (a, b) in enumerate(walk)]
    user.upload(
        "Upload CSV or Excel", "origins.csv", "\n".join(["year,reared,wild", *rows]).encode()
    )
    user.click("Apply")
    user.go("Evidence", "Counts that disagree")
    user.choose("Population 1: other series", "wild")
    user.open("A second population")
    user.choose("Population 2: trusted series", "wild")
    for number in (1, 2):
        user.type(f"Or its log variance ({number})", "0.00001")
    user.tick("Population 1 is hatchery-born and 2 is natural")
    graph = user.page.locator("figure", has_text="Hatchery share over time").locator(
        ".js-plotly-plot"
    )
    np.testing.assert_allclose(
        graph.evaluate("(g) => g.data.at(-1).y"),
        3 * walk[:, 0] / (3 * walk[:, 0] + walk[:, 1]),
        atol=0.001,
    )
