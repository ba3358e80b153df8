import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from browsing import open_browser
from ir_tracking.outputs.finds.writing import write_survey
from reports import SECOND, awkward_report, individual, points_by_gdal, report, sighting, three_finds

STORED_MARKS = Path(__file__).parents[1] / "stored" / "saved_marks.json"
NO_STORAGE = "Storage.prototype.setItem = () => { throw Error('denied'); };"


@pytest.fixture(scope="module")
def browser():
    with open_browser() as browser:
        yield browser


@pytest.fixture
def open_page(browser, tmp_path):
    tabs = []

    def opened(survey, **options):
        tabs.append(browser.open(write_survey(survey, tmp_path)[0], **options))
        return tabs[-1]

    yield opened
    for tab in tabs:
        tab.value("localStorage.clear()")
        tab.close()


def shown(tab, kind="article"):
    """The numbers of the cards, or the text of the other elements, that can be seen."""
    name = "Number(each.id.split('-')[1])" if kind == "article" else "each.textContent"
    return tab.value(f"all({kind!r}).filter((each) => each.getClientRects().length).map((each) => {name})")


def marks(tab):
    return tab.value("all('article').map((card) => card.dataset.mark)")


def status_after_loading(tab, file):
    tab.upload("#marks-file", file)
    return tab.wait_for(f"byId('status').textContent.includes({file.name!r}) && byId('status').textContent")


def test_marks_outlast_a_second_tab_a_double_click_and_a_slip(open_page):
    first, second = open_page(three_finds()), open_page(three_finds())
    first.choose("marks", "open")
    first.click("#find-1 [value=dismissed]", times=2)
    assert shown(first) == [2, 3]
    second.wait_for("byId('find-1').dataset.mark === 'dismissed'")
    second.choose("layout", "brief")
    second.click("#find-2 [value=kept]")
    second.press("ArrowRight", "d")
    assert marks(second) == ["dismissed", "kept", "dismissed"]
    second.press("u")
    second.reload()
    assert marks(second) == ["dismissed", "kept", "open"]
    first.wait_for("byId('find-2').hidden && !byId('find-3').hidden")


def test_a_colleagues_marks_are_merged_and_a_wrong_file_is_refused(browser, open_page, tmp_path):
    tab, stored = open_page(three_finds(), before=NO_STORAGE), STORED_MARKS.read_text()
    tab.press("ArrowRight", "d")
    assert "does not store the marks" in shown(tab, "#unstored")[0]
    wrong = {
        "cut short": stored[:-20],
        "another survey": json.dumps(json.loads(stored) | {"survey": "0"}),
        "no mark for find-9": stored.replace("find-2", "find-9"),
        "no file of marks": "id,label",
    }
    for number, (cause, text) in enumerate(wrong.items()):
        (file := tmp_path / f"{number}.json").write_text(text)
        assert cause in status_after_loading(tab, file)
    assert marks(tab) == ["dismissed", "open", "open"]

    (file := tmp_path / "from notepad.json").write_text(stored, "utf-16", newline="\r\n")
    assert "disagree on 1 find, now kept: 1." in status_after_loading(tab, file)
    assert marks(tab) == ["kept", "dismissed", "open"]
    tab.click("#save-marks")
    assert json.loads(browser.download()[1]) == json.loads(stored)


def test_kept_finds_are_saved_with_their_names_as_text(browser, open_page, tmp_path):
    tab = open_page(awkward_report(individual(3, (-41.7, 172.6))))
    tab.click("[data-format=gpx]")
    assert shown(tab, "#status") == ["Nothing was saved, since no find is kept."]
    tab.press("ArrowRight", "k", "k")
    for kind in ("gpx", "kml", "csv"):
        tab.click(f"[data-format={kind}]")
        name, text = browser.download()
        (tmp_path / name).write_text(text, "utf-8")
    gpx, kml, table = (tmp_path / f"finds-kept.{kind}" for kind in ("gpx", "kml", "csv"))

    for file, point in ((gpx, "wpt"), (kml, "Placemark")):
        saved, whole = (ElementTree.parse(each).findall(f".//{{*}}{point}") for each in (file, file.with_stem("finds")))
        assert [ElementTree.tostring(each) for each in saved] == [ElementTree.tostring(whole[0])]
        assert "This file has 1 of 3 finds, which is kept. It lacks 1 find with no place: 2." in file.read_text("utf-8")
    rows, whole = (list(csv.reader(each.read_text("utf-8").splitlines())) for each in (table, tmp_path / "finds.csv"))
    assert (rows, rows[1][1][:5]) == (whole[:3], "'=1+1")
    assert tab.value("all('img').every((image) => image.src.startsWith('data:')) && all('script').length") == 1
    assert [points_by_gdal(gpx), points_by_gdal(kml)] == [1, 1]


def test_the_menus_and_the_timeline_select_and_a_print_still_has_what_was_kept(open_page):
    twice = [sighting(start=2.0), sighting(SECOND, 90.0)]
    tab = open_page(
        report(
            individual(1, sightings=twice, peak_temperature=20.0, confidence=0.4),
            individual(2, (-41.7501, 172.5), "deer", sightings=[sighting(start=20.0)], peak_temperature=30.0),
            individual(3, (-41.7502, 172.5), "deer", sightings=[sighting(start=50.0)]),
        )
    )
    steps = [("seen", "5", [1]), ("label", "deer", [2, 3]), ("peak", "25", [2]), ("confidence", "0.7", [2, 3])]
    for menu, value, numbers in [*steps, ("order", "-peak", [2, 1, 3])]:
        before = tab.value(f"byId({menu!r}).value")
        tab.choose(menu, value)
        assert shown(tab) == numbers, menu
        tab.choose(menu, before)

    tab.click("#find-2 [value=kept]")
    x, y, width, _ = tab.box("#timeline")
    tab.drag((x + 0.4 * width, y + 2), (x + 0.6 * width, y + 2))
    assert shown(tab) == [3]
    tab.call("Emulation.setEmulatedMedia", media="print")
    tab.value("dispatchEvent(new Event('beforeprint'))")
    assert (shown(tab), shown(tab, "#timeline span"), sorted(shown(tab, ".pin"))) == ([2, 3], ["2", "3"], ["2", "3"])
    assert shown(tab, "#printed")[0].startswith("This print is a selection: 2 of 3 finds (Time: 0:40 to 1:00).")


def test_a_phone_enlarges_a_crop_zooms_the_map_and_breaks_no_number(open_page):
    finds = [individual(n, (-41.75 + n / 5e3, -172.5), sightings=[sighting(start=10 + n / 9)]) for n in range(1, 13)]
    tab = open_page(report(*finds), size=(320, 640), is_phone=True)
    assert tab.value("document.documentElement.scrollWidth") == 320
    lines = "(each) => (range.selectNodeContents(each.firstChild), range.getClientRects().length)"
    assert set(tab.value(f"{{ const range = new Range(); all('.place b, dd').map({lines}) }}")) == {1}
    numbers = tab.value("all('#timeline span').map((each) => each.getBoundingClientRect().toJSON())")
    assert (len({each["top"] for each in numbers}), min(each["width"] for each in numbers) > 4) == (12, True)

    x, y = tab.middle(".map svg")
    before = tab.value("maps[0].unit")
    tab.touch([(x - 20, y), (x + 20, y)], [(x - 80, y), (x + 80, y)])
    tab.wait_for(f"maps[0].unit < {before} / 2")

    crop = "#find-1 .crops figure:last-child"
    assert tab.box(crop)[2] < 80
    tab.touch([tab.middle(crop)])
    tab.wait_for(f"document.querySelector({crop!r}).clientWidth > 250")

    tab.press("Escape", *["ArrowRight"] * 7)
    tab.choose("layout", "brief")
    tab.press("k")
    assert marks(tab).index("kept") == 7
