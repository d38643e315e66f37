import csv
import json

import pytest

from goaround.cli.main import main
from goaround.formats.problems import InputError
from goaround.planning import CargoOptions, plan_cargo
from goaround.planning.cargo.reader import read_network
from goaround.planning.options import BadOption
from tests.unit.planning.cargo import holds


@pytest.mark.parametrize(
    ("table", "added", "field", "words"),
    [
        ("flights", holds.flight("g", -5), "weight", "out of range"),
        ("positions", "f,dek,1\n", "position", "did you mean 'deck'"),
        ("bids", "A,X,Y,9,pallet,1,5,1\n", "rate", "differs from line 2"),
        ("bids", "C,X,Y,9,crate,1,5,1\n", "uld", "not in ulds.csv"),
        ("spot", "A,X,Y,1,5,1\n", "id", "also a bid"),
        ("itineraries", "Q,f\n", "demand", "not in bids.csv or spot.csv"),
        ("itineraries", "A,f f\n", "flights", "twice"),
        ("itineraries", "A,yz\n", "flights", "the cargo is at 'X'"),
        ("itineraries", "A,xz\n", "flights", "ends at 'Z'"),
        ("itineraries", "A,xz zy\n", "flights", "leaves before"),
        ("itineraries", "A,f xy\n", "flights", "carries 2 shipment"),
        ("history", "A,2027-02-01,5,0\n", "target", "is 0"),
        ("history", "A,01/02/2027,5\n", "date", "not a clear date"),
        ("tonnage", "all,f,,,9,5\n", "min_weight", "above max_weight"),
        ("tonnage", "all,,,,,5\n", "flight", "either a flight"),
    ],
)
def test_a_fault_is_reported_where_it_is(tmp_path, table, added, field, words):
    tables = holds.one_flight() | {"tonnage": holds.TONNAGE}
    tables["history"] = tables["history"].replace("tendered", "tendered,target")
    for name in ("yz", "xz", "zy", "xy"):
        tables["flights"] += holds.flight(name, ends=",".join(name.upper()))
    tables[table] += added
    with pytest.raises(InputError) as caught:
        read_network(holds.write(tmp_path, tables), 100)
    (fault,) = caught.value.problems
    assert fault.file.endswith(f"{table}.csv")
    assert (fault.line, fault.field) == (tables[table].count("\n"), field)
    assert words in fault.message


def test_a_misnamed_table_is_not_ignored(tmp_path):
    with pytest.raises(InputError, match=r"save it as tonnage\.csv"):
        read_network(holds.write(tmp_path, holds.one_flight() | {"tonage": holds.TONNAGE}), 100)


@pytest.mark.parametrize(
    "bad", [{"alpha": 0}, {"alpha": 1.1}, {"cluster_size": 0}, {"sweep": "1,x"}, {"sweep": "nan"}]
)
def test_an_option_out_of_range_is_refused(bad):
    with pytest.raises(BadOption, match=next(iter(bad))):
        CargoOptions(**bad)


def test_the_saved_example_reads_back_to_the_same_result(tmp_path):
    out, given = tmp_path / "out", tmp_path / "in"
    flags = ["--refine-seconds", "0", "--draws", "3", "--sweep", "", "--save-input", str(given)]
    assert main(["plan", "cargo", "--example", "--out", str(out), *flags]) == 0
    written = json.loads((out / "result.json").read_text())
    again = plan_cargo(given, CargoOptions(refine_seconds=0, draws=3, sweep="")).result
    assert written["risk"] < written["risk_neutral"]["risk"]
    assert "rolling horizon" in written["risk_neutral"]["methods"]
    assert all(again[key] == pytest.approx(written[key]) for key in ("revenue", "risk", "bids"))
    flat, chosen = (
        sum(
            float(row["revenue"])
            for name in ("allotments.csv", "spot_space.csv")
            for row in csv.DictReader((out / (prefix + name)).read_text().splitlines())
        )
        for prefix in ("flat_cut_", "")
    )
    assert chosen == pytest.approx(written["revenue"])
    assert chosen != flat < written["risk_neutral"]["revenue"]
    assert "Planned revenue against risk" in (out / "report.html").read_text()
