"""junit.xml, and the merging and comparing that `cellbench report` does."""

import codecs
import csv
import json
import shutil

import junitparser
import pytest

CASES = ["44.2.2.1.6", "44.2.2.1.8", "44.2.2.1.9"]
FAULT = ["--fault", "ignores-detach-while-detaching"]  # fails the last of them


def results(folder):
    return json.loads((folder / "results.json").read_text())


def junit(folder):
    return [(suite, list(suite)) for suite in junitparser.JUnitXml.fromfile(str(folder / "junit.xml"))]


@pytest.fixture(scope="module")
def nights(cellbench, tmp_path_factory):
    folder = tmp_path_factory.mktemp("nights")
    cellbench("run", *CASES, "--out", folder / "good")
    cellbench("run", *CASES, *FAULT, "--out", folder / "bad", status=1)
    return folder


@pytest.fixture
def edited(nights, tmp_path):
    """A copy of the good night, with its results changed."""

    def edit(change):
        folder = shutil.copytree(nights / "good", tmp_path / "edited")
        content = results(folder)
        change(content)
        (folder / "results.json").write_text(json.dumps(content, indent=1))
        return folder

    return edit


def test_junit_and_csv_have_each_verdict(cellbench, tmp_path):
    (tmp_path / "rig.yaml").write_text("handset: {actions: {read_clock: {command: ['false']}}}")
    for name, more in {"clock": "steps: [{step: 1, handset: read_clock}]", "other": "applies: mode_a, steps: [{wait: 1s}]"}.items():
        (tmp_path / f"{name}.yaml").write_text(f"{{id: {name}, title: Own, cells: {{A: {{rai: RAI-1}}}}, {more}}}")
    cellbench("run", CASES[0], CASES[2], "clock.yaml", "other.yaml", *FAULT, "--rig", "rig.yaml", "--repeat", 2, "--out", "out", cwd=tmp_path, status=1)
    [(suite, cases)] = junit(tmp_path / "out")
    assert (suite.tests, suite.failures, suite.errors, suite.skipped) == (8, 2, 2, 2)
    assert len({(case.classname, case.name) for case in cases}) == 8
    kinds = [[type(result) for result in case.result] for case in cases[::2]]
    assert kinds == [[], [junitparser.Failure], [junitparser.Error], [junitparser.Skipped]]
    recorded = results(tmp_path / "out")["cases"]
    assert f"expected: {recorded[1]['expected']}\nseen: {recorded[1]['seen']}\nrequirement" in cases[2].result[0].text
    with (tmp_path / "out/results.csv").open() as table:
        assert [(row["id"], row["verdict"]) for row in csv.DictReader(table)] == [(case["id"], case["verdict"]) for case in recorded]


def test_an_unfinished_campaign_is_an_error_in_junit(cellbench, edited):
    folder = edited(lambda content: content["cases"].pop())
    assert "1 of the 3 planned" in cellbench("report", folder).stdout
    assert [(suite.name, suite.errors) for suite, _ in junit(folder)] == [("reference", 0), ("campaign", 1)]


def test_shards_merge_into_what_one_run_gives(cellbench, nights, tmp_path):
    shards = [tmp_path / str(shard) for shard in [1, 2, 3]]
    for shard in shards:
        cellbench("run", *CASES, "--shard", f"{shard.name}/3", "--out", shard)
    assert "shard 2/3 is missing" in cellbench("report", shards[2], shards[0], "--out", tmp_path / "some").stdout
    assert not results(tmp_path / "some")["complete"]
    cellbench("report", tmp_path / "some", shards[1], "--out", tmp_path / "all")
    merged = results(tmp_path / "all")
    assert merged["complete"] and len(merged["merged"]) == merged["planned"] == 3
    for case, alone in zip(merged["cases"], results(nights / "good")["cases"], strict=True):
        assert {**case, "wall_seconds": 0} == {**alone, "wall_seconds": 0}
        assert (tmp_path / "all" / case["pcap"]).read_bytes() == (nights / "good" / alone["pcap"]).read_bytes()
    cellbench("run", "--resume", "--out", tmp_path / "all", status=2)
    assert results(tmp_path / "all") == merged


def test_runs_of_one_case_merge_into_a_pass_rate(cellbench, nights, tmp_path):
    assert "1/2 passed, flaky" in cellbench("report", nights / "good", nights / "bad", "--out", tmp_path).stdout
    passed, failed = results(tmp_path)["cases"][-2:]
    assert (tmp_path / passed["events"]).read_bytes() == (nights / "good" / f"{CASES[2]}.events.jsonl").read_bytes()
    assert (tmp_path / failed["events"]).read_bytes() == (nights / "bad" / f"{CASES[2]}.events.jsonl").read_bytes()


def test_only_a_regression_gives_status_1(cellbench, nights):
    def compare(present, baseline, status):
        return cellbench("report", nights / present, "--baseline", nights / baseline, status=status).stdout

    assert f"New failures:\n  {CASES[2]}: fail at step" in compare("bad", "good", 1)
    assert "New failures" in (nights / "bad/report.html").read_text()
    assert f"Fixed:\n  {CASES[2]}: pass (was: fail)" in compare("good", "bad", 0)
    assert f"Still failing:\n  {CASES[2]}" in compare("bad", "bad", 0)
    assert ":\n" not in compare("good", "good", 0)
    cellbench("report", nights / "bad")


@pytest.mark.parametrize("verdict, heading, status", [("inconclusive", "No longer passing", 1), ("not_applicable", "Not judged", 0)])
def test_a_pass_that_is_gone(cellbench, nights, edited, verdict, heading, status):
    folder = edited(lambda content: content["cases"][0].update(verdict=verdict))
    assert heading in cellbench("report", folder, "--baseline", nights / "good", status=status).stdout


def test_another_seed_is_no_change(cellbench, nights, tmp_path):
    cellbench("run", *CASES, "--seed", 2, "--out", tmp_path)
    assert ":\n" not in cellbench("report", tmp_path, "--baseline", nights / "good").stdout


def test_changed_fields_and_messages_are_given_once_for_all_cases(cellbench, nights, tmp_path):
    cellbench("run", *CASES, "--habit", "long-capabilities", "--habit", "activates-pdp-context", "--out", tmp_path)
    printed = cellbench("report", tmp_path, "--baseline", nights / "good").stdout
    assert f"Changed message fields:\n  {', '.join(CASES)}:" in printed
    assert printed.count("ATTACH REQUEST, access_technology[1]: was absent, now gsm_1800") == 1
    assert "ACTIVATE PDP CONTEXT REQUEST now comes unasked" in printed


def test_a_shifted_timer_shows(cellbench, tmp_path):
    (tmp_path / "retry.yaml").write_text(
        "{id: retry, title: Retry, cells: {A: {rai: RAI-1}}, steps: [{activate: A}, {handset: switch_on_and_attach}, {step: 1, expect: ATTACH REQUEST},"
        " {step: 2, send: ATTACH REJECT, with: {cause: 17}}, {step: 3, expect: ATTACH REQUEST}]}"
    )
    cellbench("run", "retry.yaml", "--out", "before", cwd=tmp_path)
    cellbench("run", "retry.yaml", "--fault", "short-t3311", "--out", "now", cwd=tmp_path)
    assert "Shifted timings:\n  retry: step 3: took 15." in cellbench("report", "now", "--baseline", "before", cwd=tmp_path).stdout


def test_many_changes_and_many_like_names_take_no_long_time(cellbench, tmp_path):
    many = 50_000
    nights = {
        "before": [{"id": "same", "verdict": "pass"}] * many,
        "now": [{"id": f"c{number}", "verdict": "fail", "reason": f"r{number}"} for number in range(many)],
        "none": [],
    }
    for name, cases in nights.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "results.json").write_text(json.dumps({"format": 1, "cases": cases}))
    printed = cellbench("report", "now", "none", "--baseline", "before", cwd=tmp_path, status=1, timeout=60).stdout
    assert f"{many} regressions" in printed


def test_no_results_are_replaced_unasked(cellbench, nights, tmp_path):
    good, bad = nights / "good", nights / "bad"
    before = (bad / "results.json").read_bytes()
    assert "already holds results" in cellbench("report", good, "--out", bad, status=2).stderr
    assert "being read" in cellbench("report", good, bad, "--out", bad, "--overwrite", status=2).stderr
    assert "being read" in cellbench("report", good, "--baseline", bad, "--out", bad, "--overwrite", status=2).stderr
    assert "twice" in cellbench("report", good, good / ".", status=2).stderr
    assert "no results.json" in cellbench("report", good, "--baseline", tmp_path, status=2).stderr
    assert (bad / "results.json").read_bytes() == before


@pytest.mark.parametrize(
    "text, cause",
    [
        ('{"format": 1,\n"cases": [', "line 2"),
        ('{"format": 2, "cases": []}', "newer cellbench"),
        ('{"format": 1, "cases": [1]}', "not a list of cases"),
        ('{"format": 1, "cases": [{"verdict": "pass"}]}', "'id'"),
        ('{"format": 1, "cases": [{"id": "a", "verdict": "fine"}]}', "'fine' is no verdict"),
        ('{"format": 1, "cases": [{"id": "a", "verdict": "pass", "pcap": "../other"}]}', "not the name of a file"),
        ('{"format": 1, "cases": [{"id": "a", "verdict": "pass", "steps": "none"}]}', "'steps' is not a list"),
        ('{"format": 1, "cases": [{"id": "a", "verdict": "pass", "title": 7}]}', "must be string"),
        ('{"format": 1, "planned": -1, "cases": []}', "'planned' is not a whole number"),
        ('{"format": 1, "merged": [7], "cases": []}', "not a list of runs"),
        ("[" * 100_000, "nested too deeply"),
        ('{"cases": [{"id": "a", "more": ' + "[" * 100_000 + "]" * 100_000 + ', "verdict": "pass"}]}', "nested too deeply"),
        ('{"more": [' + "{}, " * 20_001, "more than 20000"),
    ],
    ids=lambda value: value[:40],
)
@pytest.mark.parametrize("command", ["report", "run --resume --out", "run --failed"])
def test_wrong_results_are_refused_with_their_cause(cellbench, tmp_path, command, text, cause):
    (tmp_path / "results.json").write_text(text)
    error = cellbench(*command.split(), tmp_path, status=2, cwd=tmp_path).stderr
    assert "results.json" in error and cause in error
    assert (tmp_path / "results.json").read_text() == text


def test_the_size_of_a_case_is_limited_and_that_of_the_file_is_not(cellbench, tmp_path):
    def write(*mebibytes):
        cases = [{"id": f"c{index}", "verdict": "pass", "more": "x" * (size << 20)} for index, size in enumerate(mebibytes)]
        (tmp_path / "results.json").write_text(json.dumps({"format": 1, "cases": cases}))

    write(17, 17)
    assert "nothing to run" in cellbench("run", "--failed", tmp_path).stdout
    write(33)
    error = cellbench("report", tmp_path, status=2).stderr
    assert "results.json" in error and "larger than 32 MiB" in error


def test_results_may_have_a_byte_order_mark(cellbench, edited):
    folder = edited(lambda content: content["cases"].pop())
    path = folder / "results.json"
    path.write_bytes(codecs.BOM_UTF8 + path.read_bytes())
    assert "2 pass" in cellbench("report", folder).stdout
    assert "3 pass" in cellbench("run", "--resume", "--out", folder).stdout


def test_wrong_arguments_in_the_results_are_not_blamed_on_the_command_line(cellbench, edited):
    folder = edited(lambda content: content["arguments"].append("--repeat=0"))
    assert "results.json: its 'arguments' are wrong" in cellbench("run", "--resume", "--out", folder, status=2).stderr


def test_a_lost_or_damaged_log_costs_only_its_ladder(cellbench, edited):
    folder = edited(lambda content: None)
    (folder / f"{CASES[0]}.events.jsonl").unlink()
    (folder / f"{CASES[1]}.events.jsonl").write_text('{"type": "mess')
    (folder / f"{CASES[2]}.events.jsonl").write_text('{"more": ' + "[" * 500_000 + "]" * 500_000 + ', "type": "note"}')
    assert "3 pass" in cellbench("report", folder).stdout
    page = (folder / "report.html").read_text()
    assert f"{CASES[0]}.events.jsonl is missing" in page and f"{CASES[1]}.events.jsonl:1 is damaged" in page
    assert f"{CASES[2]}.events.jsonl:1 is damaged" in page


def test_a_full_disk_leaves_the_old_report(cellbench, edited):
    folder = edited(lambda content: None)
    before = (folder / "report.html").read_bytes()
    (folder / "report.html.new").symlink_to("/dev/full")
    assert "report.html: cannot be written: No space left" in cellbench("report", folder, status=3).stderr
    assert (folder / "report.html").read_bytes() == before
