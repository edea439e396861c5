"""Every change of data has a preview and an undo, and the grid does what a spreadsheet would."""

import re

from playwright.sync_api import expect

from tests.support import SAMPLES

LOW_LAKE = "year\tLake survival\n2014\t1%\n2015\t1%\n2016\t1%"
DATA = "cedar-sockeye.data"


def own(user):
    return user.page.evaluate('import("/assets/modules/state.js").then(({ state }) => state.data)')


def cell(user, row, column):
    return user.page.locator(f'[row-index="{row}"] [col-id="c{column}"]')


def test_a_preview_gives_the_effect_that_applying_then_has(visit):
    user = visit()
    lake, risk = user.box("Survival in Lake Washington (%)"), user.card("collapse_risk")
    user.go("Data")
    user.paste(LOW_LAKE)
    said = user.page.locator("#out-preview .effect").inner_text()
    user.click("Apply")
    user.go("Explore")
    assert f"Lake Washington: 3.1% to {lake.input_value()}%" in said
    assert lake.input_value() == "2.6"
    assert f"risk of collapse: {risk} to {user.card('collapse_risk')}" in said


def test_a_preview_names_the_cells_that_will_not_be_used(visit):
    user = visit("data")
    user.paste("year\tEgg to fry, river\n2020\t30%\n2021\t35%")
    preview = user.page.locator("#out-preview")
    expect(preview).to_contain_text("The current projection would not change")
    expect(preview).to_contain_text("will not use “Egg to fry, river” in 2020 and 2021")
    expect(preview).to_contain_text("“Eggs per female” for that year too")


def test_a_change_of_data_is_undone_by_its_message_the_keys_or_after_a_reload(visit):
    user = visit("data")
    user.paste(LOW_LAKE)
    user.click("Apply")
    applied = own(user)
    user.click("Undo that")
    assert not own(user).get("rates")
    user.click("Undo the last change of data")
    assert own(user) == applied
    user.page.keyboard.press("Control+z")
    user.wait()
    assert not own(user).get("rates")
    user.page.keyboard.press("Control+y")
    user.wait()
    user.click("Go back to the bundled data")
    expect(user.page.locator("dialog")).to_contain_text("Lake Washington: 2.6% to 3.1%")
    user.click("Cancel")
    assert own(user) == applied
    user.click("Go back to the bundled data")
    user.click("Apply")
    user.page.reload()
    user.wait()
    assert not own(user).get("rates")
    user.click("Undo the last change of data")
    assert own(user) == applied


def test_reconciled_counts_warn_of_the_whole_lake_and_keep_the_users_other_years(visit):
    user = visit("data")
    user.choose("Kind of table", "Observed spawner counts")
    user.upload("Upload CSV or Excel", "mine.csv", b"year,spawners\n2000,111\n2024,4200\n")
    user.click("Apply")
    mine = own(user)
    user.go("Evidence", "Counts that disagree")
    user.click("Use as the observed counts")
    expect(user.page.locator("dialog")).to_contain_text("not of the Cedar's alone")
    expect(user.page.locator("dialog")).to_contain_text("1 value of your own table “mine.csv”")
    assert own(user) == mine
    user.click("Apply")
    counts = own(user)["counts"]
    assert (counts["years"][-1], counts["columns"]["spawners"][-1]) == (2024, 4200)
    assert len(counts["years"]) == 37
    user.click("Undo that")
    assert own(user) == mine


def test_a_workshops_tables_are_previewed_and_can_be_declined(visit):
    user = visit()
    for answer in ("Keep the data in use", "Use its data"):
        assert DATA not in user.stored()
        user.upload("Open a saved file", "w.json", (SAMPLES / "workshop-1.json").read_bytes())
        expect(user.page.locator("dialog")).to_contain_text("has its own data")
        user.click(answer)
        assert user.chips()
    expect(user.page.locator("#own-data")).to_be_visible()


def test_the_notice_of_own_data_covers_nothing(visit):
    user = visit("data")
    user.paste(LOW_LAKE)
    user.click("Apply")
    user.go("Explore")
    expect(user.page.locator("#own-data")).to_be_in_viewport(ratio=1)
    uncovered = """(node) => { const box = node.getBoundingClientRect();
      return [box.top + 3, box.bottom - 3].every((y) => node.contains(document.elementFromPoint(box.left + 9, y))); }"""
    for down in (0, 60):
        user.page.evaluate(f"scrollTo(0, {down})")
        assert user.answer.evaluate(uncovered) and user.button("Pin").evaluate(uncovered)


def test_a_pasted_block_fills_the_grid_and_adds_years(visit):
    user = visit("data", permissions=["clipboard-read", "clipboard-write"])

    def paste(text, at):
        user.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        at.click()
        user.page.keyboard.press("Control+v")
        user.wait()

    user.click("Add a year")
    paste("4\t10\r\n5%\t12\r\n", cell(user, 20, 5))
    paste("\t".join("1" * 30), cell(user, 20, 1))
    expect(user.toasts).to_contain_text("Nothing was pasted")
    user.click("Preview the edits")
    expect(
        user.page.get_by_role("group", name="What would change").locator("tbody tr")
    ).to_have_text(
        [
            "2021Lake survivalblank5%",
            "2021Survival at seablank12%",
            "2020Lake survivalblank4%",
            "2020Survival at seablank10%",
        ]
    )


def test_a_new_year_shows_under_the_headings_and_a_bad_cell_is_marked(visit):
    user = visit("data")
    user.click("Add a year")
    expect(cell(user, 20, 0)).to_be_in_viewport(ratio=0.9)
    expect(user.page.get_by_role("columnheader", name="Year")).to_be_in_viewport(ratio=0.9)
    cell(user, 20, 5).click()
    user.page.keyboard.type("150")
    user.click("Preview the edits")
    expect(user.page.locator("#grid-fault")).to_have_text(re.compile("2020.*Lake survival.*150%"))
    expect(user.page.locator("#grid-fault")).to_be_in_viewport()
    expect(cell(user, 20, 5)).to_be_in_viewport(ratio=0.9)
    expect(cell(user, 20, 5)).to_have_css("outline-style", "solid")
    cell(user, 20, 5).click()
    user.page.keyboard.type("15\n")
    expect(user.page.locator("#grid-fault")).to_be_hidden()
    expect(cell(user, 20, 5)).not_to_have_css("outline-style", "solid")
