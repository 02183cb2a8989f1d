"""The 51 GSM procedures on every shipped PICS profile."""

import json
import subprocess
from pathlib import Path

import pytest
from wireshark import field_rows

PROFILES = sorted(path.stem for path in (Path(__file__).parents[2] / "scenarios" / "pics").glob("*.yaml"))

DERIVED = """
    1.1.1 1.1.2 1.1.3 1.1.4-p1 1.1.4-p2 1.1.5-p1 1.1.5-p2 1.1.5-p3 1.1.5-p4 1.1.6-p1 1.1.6-p2 1.1.7 1.1.8 1.1.9 1.1.10
    1.1.11 1.1.12 1.2.1 1.2.2-p1 1.2.2-p2 1.2.3 1.2.4 1.2.5 1.2.6 1.2.8 1.2.9 2.1.1 2.1.2 2.1.3 2.1.4 2.1.5 2.2.1 2.2.2
    2.2.3 2.2.4 2.2.6 3.1.1 4 5.1.1 9.1.1 11
"""
TABULATED = "1.1.1a 1.2.7 2.1.6 2.1.7 2.1.8 2.1.9 2.2.5 3.2.4 3.2.5-p1 3.2.5-p2"


def ids(short):
    return {"44.2." + id for id in short.split()}


def cases_in(folder):
    return json.loads((folder / "results.json").read_text())["cases"]


@pytest.fixture(scope="module")
def campaigns(bin_dir, tmp_path_factory):
    """For each profile, its folder and peak memory in kB. Each runs in its own random order, on one handset."""
    done = {}
    for seed, profile in enumerate(PROFILES, 1):
        out = tmp_path_factory.mktemp(profile)
        command = [bin_dir / "cellbench", "run", "44", "--shuffle", "--seed", str(seed), "--pics", profile, "--out", out]
        peak = out / "peak"
        run = subprocess.run(["/usr/bin/time", "-f", "%M", "-o", peak, *command], capture_output=True, text=True)
        assert run.returncode == 0, profile + run.stdout[-4000:] + run.stderr
        done[profile] = out, int(peak.read_text())
    return done


def test_the_list_says_which_cases_are_derived(cellbench):
    listed = json.loads(cellbench("list", "44", "--json").stdout)
    assert {case["id"] for case in listed if case["source"] == "derived"} == ids(DERIVED)
    assert {case["id"] for case in listed if case["source"] == "table"} == ids(TABULATED)
    assert len(listed) == 51
    assert sum(" derived " in line for line in cellbench("list", "44").stdout.splitlines()) == 41


@pytest.mark.parametrize("profile", PROFILES)
def test_back_to_back_every_case_passes_or_says_why_it_does_not_apply(campaigns, profile):
    out, peak_kb = campaigns[profile]
    cases = cases_in(out)
    assert {case["id"] for case in cases} == ids(DERIVED) | ids(TABULATED)
    for case in cases:
        assert case["verdict"] == "pass" or (case["verdict"] == "not_applicable" and "PICS" in case["reason"]), case["id"]
        assert case["warnings"] == []
        assert (case["source"] == "derived") == (case["id"] in ids(DERIVED))
    assert profile != "default" or all(case["verdict"] == "pass" for case in cases)
    assert peak_kb < 200_000


def test_every_step_runs_under_some_profile(campaigns):
    listed, run = set(), set()
    for out, _ in campaigns.values():
        for case in cases_in(out):
            listed |= {(case["id"], step["step"]) for step in case["steps"]}
            run |= {(case["id"], step["step"]) for step in case["steps"] if step["verdict"] == "pass"}
    assert listed - run == set()


def test_every_round_of_every_mode_runs(campaigns):
    steps = [(case["id"], step) for out, _ in campaigns.values() for case in cases_in(out) for step in case["steps"]]
    listed = {(id, step.get("round")) for id, step in steps}
    assert {(id, step.get("round")) for id, step in steps if step["verdict"] == "pass"} == listed
    assert {"mode A", "mode B", "mode C"} < {round for _, round in listed}


@pytest.mark.parametrize("profile", PROFILES)
def test_wireshark_accepts_every_capture(campaigns, profile, tmp_path):
    out, _ = campaigns[profile]
    pcaps = [out / case["pcap"] for case in cases_in(out) if case["verdict"] == "pass"]
    merged = tmp_path / "all.pcap"
    subprocess.run(["mergecap", "-a", "-F", "pcap", "-w", merged, *pcaps], check=True)
    # Wireshark 4.0 does not know the LLC NULL frame, and warns that it is empty.
    null_frame = "llcgprs.ucom == 0 and gsmtap.uplink == 1"
    wrong = f'_ws.malformed or not gsmtap or (_ws.expert.severity >= "Warning" and not ({null_frame}))'
    shown = field_rows(merged, "_ws.expert.message", "gsm_a.dtap.msg_gmm_type", only=f"({wrong}) or gsm_a.dtap.msg_gmm_type == 1")
    assert set(map(tuple, shown)) == {("", "0x01")}
    assert len(shown) >= 2 * len(pcaps)  # the attach requests of the preamble and of the steps


@pytest.mark.parametrize("combination", ["combined", "non_combined", "pbcch"])
def test_the_tabulated_cases_pass_on_each_channel_combination(cellbench, tmp_path, combination):
    pics = tmp_path / "pics.yaml"
    pics.write_text(f"channel_combination: {combination}\n")
    cellbench("run", *ids(TABULATED), "--pics", pics, "--out", tmp_path)
    assert [case["verdict"] for case in cases_in(tmp_path)] == ["pass"] * 10
    shown = field_rows(tmp_path / "44.2.2.1.7.pcap", "gsmtap.chan_type", "_ws.col.Info")
    channels = {channel for channel, _ in shown}
    sdcch_4, sdcch_8 = "7", "8"
    assert channels & {sdcch_4, sdcch_8} == {sdcch_4 if combination == "combined" else sdcch_8}
    assert any("PACKET_PAGING_REQUEST" in info for _, info in shown) == (combination == "pbcch")


def test_a_case_of_hours_stays_small(bin_dir, tmp_path):
    (tmp_path / "long.yaml").write_text(
        "id: long\ntitle: Long\nlimit: 3h\ncells: {A: {rai: RAI-1, nmo: 2}}\nhandset: {updated_on: A}\nsteps:\n"
        "  - {activate: A}\n  - {handset: switch_on_and_attach}\n  - {macro: attach_request_with_imsi}\n"
        "  - {macro: accept_attach}\n  - {repeat: 60, steps: [{wait: 1min}, {macro: packet_page_answered}]}\n"
    )
    command = ["/usr/bin/time", "-f", "%M", bin_dir / "cellbench", "run", "long.yaml", "--out", "out"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert cases_in(tmp_path / "out")[0]["air_seconds"] > 3600
    assert int(run.stderr.split()[-1]) < 200_000
