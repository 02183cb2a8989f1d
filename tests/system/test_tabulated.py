"""The ten procedures that have printed step tables, judged by Wireshark's reading of their captures."""

import itertools
import json
import re

import pytest
from wireshark import field_rows

ATTACH = "Attach Request, Attach Accept, Attach Complete"
UPDATE = "Routing Area Update Request, Routing Area Update Accept, Routing Area Update Complete"
UPDATE_REJECTED = "Routing Area Update Request, Routing Area Update Reject"


def both_pages_answered(n):
    return f"page TMSI-{n}, Paging Response, Channel Release, page P-TMSI-{n}, LLC frame"


def tables(release):
    """The messages of each table in TS 51.010-1, by cell."""
    after_cause_13 = ATTACH if release == "r98" else UPDATE
    roaming_rejected = f"A: {ATTACH}; B: {UPDATE_REJECTED}, page P-TMSI-2, page TMSI-1"
    into_new_area = f"C: {ATTACH}, {both_pages_answered(1)}, Detach Request; B: {ATTACH}, {both_pages_answered(2)}, Detach Request"
    imsi_round = f"A: {ATTACH}, page P-TMSI-1, LLC frame; B: {ATTACH}, page P-TMSI-2, LLC frame, Detach Request"
    return {
        "44.2.1.1.1a": f"{imsi_round}; {imsi_round}",
        "44.2.1.2.7": f"A: Attach Request, Attach Reject, page TMSI-1, page P-TMSI-1; B: page P-TMSI-1; {into_new_area}",
        "44.2.2.1.6": f"A: {ATTACH}, Detach Request, Detach Accept, page P-TMSI-1, page IMSI",
        "44.2.2.1.7": f"A: {ATTACH}, Detach Request, Detach Accept, page P-TMSI-1, LLC frame, page TMSI-1, {UPDATE}, "
        "page TMSI-1, Paging Response, Channel Release, Detach Request",
        "44.2.2.1.8": f"A: {ATTACH}, Detach Request; B: {UPDATE}, Detach Request, Detach Accept",
        "44.2.2.1.9": f"A: {ATTACH}, Detach Request, Detach Request, Detach Accept, Detach Accept, page P-TMSI-1, page TMSI-1",
        "44.2.2.2.5": f"A: {ATTACH}, Detach Request, Detach Accept, page TMSI-1, page P-TMSI-1; "
        f"B: page TMSI-1, page P-TMSI-1; {into_new_area}",
        "44.2.3.2.4": f"A: {ATTACH}; B: {UPDATE_REJECTED}, page P-TMSI-2; C: page TMSI-1; A: page P-TMSI-2; "
        f"D: {ATTACH}, Detach Request",
        "44.2.3.2.5-p1": f"{roaming_rejected}; A: {after_cause_13}, {both_pages_answered(1)}; B: page P-TMSI-2, page P-TMSI-1",
        "44.2.3.2.5-p2": f"{roaming_rejected}, {ATTACH}, {both_pages_answered(1)}, Detach Request",
    }


IDS = list(tables("default"))
IDENTITIES = {0x11111111: "TMSI-1", 0x22222222: "TMSI-2", 0xC1010101: "P-TMSI-1", 0xC2020202: "P-TMSI-2"}
FIELDS = ["frame.time_epoch", "gsmtap.arfcn", "gsmtap.uplink", "3gpp.tmsi", "e212.imsi", "_ws.malformed", "_ws.expert", "_ws.col.Info"]


def frames(pcap):
    return [dict(zip(FIELDS, row)) for row in field_rows(pcap, *FIELDS)]


def message_of(frame):
    info = frame["_ws.col.Info"].strip()
    if "Paging Request" in info:
        return "page IMSI" if frame["e212.imsi"] else "page " + IDENTITIES[int(frame["3gpp.tmsi"], 0)]
    if "func=UA" in info:  # echoes the handset's first message
        return None
    if name := re.search(r"\(GMM\) (.*)|(Paging Response|Channel Release)", info):
        return name[1] or name[2]
    return "LLC frame" if info.startswith("SAPI: LLGMM") and frame["gsmtap.uplink"] == "1" else None


def messages_by_cell(case, captured):
    steps = [step for step in case["steps"] if "start_s" in step]
    cells = {str(cell["arfcn"]): cell["name"] for cell in case["cells"]}
    seen = []
    in_update = False  # in mode II, a mode B handset updates its location beside the table's messages
    for frame in captured:
        if not steps[0]["start_s"] <= float(frame["frame.time_epoch"]) <= steps[-1]["end_s"]:
            continue
        in_update = in_update or bool(re.search("Location Updating Accept|IMSI Detach", frame["_ws.col.Info"]))
        entry = cells[frame["gsmtap.arfcn"]], message_of(frame)
        if entry[1] == "Channel Release" and in_update:
            in_update = False
        elif entry[1] and not (entry[1].startswith("page") and seen[-1] == entry):
            seen.append(entry)
    runs = itertools.groupby(seen, key=lambda entry: entry[0])
    return "; ".join(f"{cell}: " + ", ".join(message for _, message in run) for cell, run in runs)


@pytest.fixture(scope="module", params=["default", "r98"])
def campaign(request, cellbench, tmp_path_factory):
    out = tmp_path_factory.mktemp(request.param)
    cellbench("run", *IDS, "--pics", request.param, "--out", out)
    return request.param, out, {case["id"]: case for case in json.loads((out / "results.json").read_text())["cases"]}


@pytest.mark.parametrize("id", IDS)
def test_wireshark_shows_the_table_in_order_and_nothing_malformed(campaign, id):
    release, out, cases = campaign
    assert (cases[id]["verdict"], cases[id]["source"]) == ("pass", "table")
    captured = frames(out / cases[id]["pcap"])
    assert [frame for frame in captured if frame["_ws.malformed"] or "xtraneous" in frame["_ws.expert"]] == []
    assert messages_by_cell(cases[id], captured) == tables(release)[id]


def test_the_result_names_the_branch_for_cause_13(campaign):
    release, _, cases = campaign
    for id in ["44.2.3.2.5-p1", "44.2.3.2.5-p2"]:
        assert cases[id]["branches"][0].startswith("R98" if release == "r98" else "R99")


@pytest.mark.parametrize(
    "id, fault, step",
    [
        ("44.2.1.1.1a", "ignores-attach-with-imsi", "9"),
        ("44.2.1.2.7", "retries-after-cause-12", "6"),
        ("44.2.2.1.6", "stays-attached-after-detach", "10"),
        ("44.2.2.1.7", "imsi-detach-ends-gprs", "10"),
        ("44.2.2.1.8", "forgets-detach-after-update", "15"),
        ("44.2.2.1.9", "ignores-detach-while-detaching", "9"),
        ("44.2.2.2.5", "never-clears-bars", "41"),
        ("44.2.3.2.4", "keeps-tmsi-after-reject", "30"),
        ("44.2.3.2.5-p1", "retries-after-cause-13", "11"),
        ("44.2.3.2.5-p2", "never-clears-bars", "20"),
    ],
)
def test_a_fitting_defect_fails_at_its_step(cellbench, tmp_path, id, fault, step):
    printed = cellbench("run", id, "--fault", fault, "--out", tmp_path, status=1).stdout
    [case] = json.loads((tmp_path / "results.json").read_text())["cases"]
    assert (case["verdict"], case["failed_step"]) == ("fail", step)
    assert re.search(rf"step: +{step}\n +expected: +\S.*\n +seen: +\S", printed)


@pytest.mark.parametrize("band", ["850", "1800", "1900"])
def test_the_other_bands_across_the_hyperframe_wrap(cellbench, tmp_path, band):
    rig = tmp_path / "rig.yaml"
    rig.write_text(f"band: {band}\nfirst_frame: {2715648 - 2000}\n")
    assert "1 pass" in cellbench("run", "44.2.2.1.8", "--rig", rig, "--out", tmp_path / "out").stdout


def test_one_seed_gives_one_run(cellbench, tmp_path):
    captures = []
    for number, seed in enumerate([7, 7, 8]):
        cellbench("run", "44.2.2.1.8", "--seed", seed, "--out", tmp_path / str(number))
        captures.append((tmp_path / str(number) / "44.2.2.1.8.pcap").read_bytes())
    assert captures[0] == captures[1] != captures[2]
