import datetime as dt

import pytest
import xlsxwriter
from PIL import Image

from estimators.errors import InputError
from tests.support import picture, scores, shared
from workbench.exchange.dates import AmbiguousDatesError, DateOrder, parse_date, parse_time
from workbench.exchange.sources import read_sources
from workbench.vision.pictures import inspect_picture, load_picture

TABLE = (
    "file,date,time,whale_id,mb_quality,mb_identifiability,latitude,notes\n"
    "sub/a.png,2011-04-19,23:05:00,BW-007,2-,H+,71.25,café\n"
)
SPELLINGS = {
    "plain": TABLE.encode(),
    "byte-order mark": TABLE.encode("utf-8-sig"),
    "UTF-16": TABLE.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": TABLE.encode("utf-16-be"),
    "Windows-1252": TABLE.replace("\n", "\r\n").encode("cp1252"),
    "decimal commas": TABLE.replace(",", ";").replace("71.25", "71,25").encode(),
    "spaces": TABLE.replace(",", " , ").replace("café", '"café" ').encode(),
    "title and blank rows": f"Spring survey, by date\n\n{TABLE},,,\n".encode(),
    "words": TABLE.replace("mb_q", "Midback Q").replace("H+", "h+").encode(),
    "dashes": TABLE.replace("2-", "2–").replace("BW-", "BW−").encode(),
    "serials": TABLE.replace("2011-04-19,23:05:00", "40652,0.961805556").encode(),
    "month by name": TABLE.replace("2011-04-19,23:05:00", "19 Apr 2011,11:05 PM").encode(),
    "time zone": TABLE.replace(",23:05:00", "T23:05:00-08:00,").encode(),
    "Windows path": TABLE.replace("sub/a.png", "C:\\Survey\\SUB\\A.PNG").encode(),
}


def read(tmp_path, data, **options):
    picture(tmp_path / "sub" / "a.png", 1)
    (tmp_path / "t.csv").write_bytes(data)
    return read_sources([tmp_path / "t.csv"], **options)


def assert_is_the_row(batch):
    assert batch.problems == []
    ((row,),) = batch.tables
    assert (row.date, row.time, row.name) == (dt.date(2011, 4, 19), "23:05:00", "BW-007")
    assert list(row.scores.items()) == list(scores("2- H+").items())[:1]
    assert row.details == {"latitude": 71.25, "notes": "café"}
    assert row.picture.path.name == "a.png"


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_however_it_was_saved(tmp_path, spelling):
    assert_is_the_row(read(tmp_path, SPELLINGS[spelling]))


def test_a_workbook_with_date_cells(tmp_path):
    picture(tmp_path / "sub" / "a.png", 1)
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        book.add_worksheet("Read me").write(0, 0, "Nothing here")
        sheet = book.add_worksheet()
        for line, text in enumerate(TABLE.splitlines(), 2):
            sheet.write_row(line, 1, text.split(","))
        sheet.write(3, 2, dt.date(2011, 4, 19), book.add_format({"num_format": "dd/mm/yy"}))
        sheet.write(3, 3, dt.time(23, 5), book.add_format({"num_format": "hh:mm"}))
        sheet.write(3, 7, 71.25)
    assert_is_the_row(read_sources([tmp_path / "t.xlsx"]))


def test_day_and_month_are_never_guessed(tmp_path):
    with pytest.raises(AmbiguousDatesError, match="line 2, '03/04/2011'"):
        read(tmp_path, b"date\n03/04/2011\n")
    told = read(tmp_path, b"date\n03/04/2011\n", order=DateOrder.MONTH_FIRST)
    shown = read(tmp_path, b"date\n03/04/2011\n19/04/2011\n")
    assert [batch.tables[0][0].date.month for batch in (told, shown)] == [3, 4]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"date\n19/04/2011\n04/19/2011\n", "mix two orders"),
        (b"date,latitude\n2011-04-19,71,25\n", "line 2: there are 3 cells"),
        (b'date,notes\n2011-04-19,"open\n2011-04-20,x\n', "line 2: a quotation mark"),
        (b"date,Date\n2011-04-19,2011-04-20\n", "both hold date"),
        (b"date;altitude_m\n2011-04-19;1,200\n", "thousands separator"),
        (b"date;altitude_m\n2011-04-19;1.200\n", "thousands separator"),
        (b"date\n2011\n", "'2011' is not a date"),
        (b"date,hours\n2011-04-19,-1\n", "column hours: '-1'"),
        (b"date,whale_id\n2011-04-19,#REF!\n", "spreadsheet's error"),
        (b"date,length_m,whale_id,notes\n2011-04-19,12,5,A,\n", "there are 5 cells"),
        (b"date,flight hours\n2011-04-19,3\n", "If it is an effort table"),
        (b"", "is empty"),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, data, cause):
    assert cause in read(tmp_path, data).problems[0]


@pytest.mark.parametrize(
    "text", ["April 19, 1985", "19-Apr-85", "19.04.85", "19850419", "1985/4/19"]
)
def test_dates(text):
    assert parse_date(text, DateOrder.DAY_FIRST) == (dt.date(1985, 4, 19), None)


def test_times():
    texts = ("12:05 am", "12:05 p.m.", "10:29:59.999", "9.05.07")
    assert list(map(parse_time, texts)) == ["00:05:00", "12:05:00", "10:30:00", "09:05:07"]


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif"])
def test_orientation_is_honoured(tmp_path, suffix):
    stored, exif = Image.new("L", (40, 20)), Image.Exif()
    stored.paste(255, (0, 0, 10, 20))
    exif[274] = 6  # the stored left edge is the top
    stored.save(path := tmp_path / f"turned{suffix}", exif=exif)
    upright, found = load_picture(path), inspect_picture(path)
    assert upright.size == (found.width, found.height) == (20, 40)
    assert upright.getpixel((10, 2))[0] > 200


def test_sixteen_bit_grey_is_not_clipped_to_white(tmp_path):
    Image.new("I;16", (4, 4), 40_000).save(tmp_path / "scan.tif")
    assert load_picture(tmp_path / "scan.tif").getpixel((0, 0)) == (155, 155, 155)


def test_a_truncated_picture_is_refused(tmp_path):
    path = picture(tmp_path / "cut.jpg", 1)
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(InputError, match=r"cut\.jpg cannot be read: the picture is damaged"):
        inspect_picture(path)


def test_real_camera_files():
    found = {path.name: inspect_picture(path) for path in shared("photos").iterdir()}
    for own in found.values():
        assert load_picture(own.path).size == (own.width, own.height)
    assert {(found[f"landscape_{n}.jpg"].width) for n in range(1, 9)} == {600}
    assert found["DSCN0010.jpg"].exposure.latitude == pytest.approx(43.467448, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "code_page"),
    [
        ("Уэлен", "cp1251"),
        ("Уэлен", "cp866"),
        ("Białystok", "cp1250"),
        ("café", "mac_roman"),
        ("café", "cp850"),
        ("북극고래", "cp949"),
        ("Tromsø", "mac_roman"),
        ("ホッキョククジラ", "cp932"),
    ],
)
def test_another_code_page_is_asked_for(tmp_path, text, code_page):
    data = f"date,notes\n2011-04-19,{text}\n".encode(code_page)
    assert "--encoding" in read(tmp_path, data).problems[0]
    assert read(tmp_path, data, code_page=code_page).tables[0][0].details == {"notes": text}


def test_western_text_needs_no_question(tmp_path):
    text = "Ødegård’s “café” – 71°N, 3 m², ±5 µm, Þórður… ½ Größe £5 “CAFÉ” „gut“"
    batch = read(tmp_path, f'date,notes\n2011-04-19,"{text}"\n'.encode("cp1252"))
    assert batch.tables[0][0].details == {"notes": text}


@pytest.mark.parametrize(
    "text", ["40652.9999999", "2011-04-19T23:59:59.999-08:00", "19 Apr 2011 11:59:59 pm"]
)
def test_a_late_evening_stays_on_its_day(text):
    assert parse_date(text, DateOrder.DAY_FIRST) == (dt.date(2011, 4, 19), "23:59:59")
