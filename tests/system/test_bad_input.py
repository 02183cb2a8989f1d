"""Wrong files and options end with exit status 2, and name the file, the line and the cause."""

import json
import re
import resource

import pytest

HEAD = "id: mine\ntitle: Mine\ncells:\n  A: {rai: RAI-1}\nsteps:\n  - {activate: A}\n"


@pytest.mark.parametrize(
    "step, cause",
    [
        ("{expect: ATTACH REQEST}", "unknown message 'ATTACH REQEST'.*ATTACH REQUEST"),
        ("{expect: ATTACH ACCEPT}", "sent by the network only"),
        ("{expect: ATTACH REQUEST, with: {identiy: IMSI}}", "no field 'identiy'.*identity"),
        ("{expect: ATTACH REQUEST, with: {attach_type: both}}", "both"),
        ("{expcet: ATTACH REQUEST}", "unknown key 'expcet'.*expect"),
        ("{send: ATTACH REJECT}", "cause"),
        ("{send: ATTACH REJECT, with: {cause: 300}}", "300"),
        ("{forbid: ATTACH REQUEST, for: 30}", "with its unit"),
        ("{forbid: ATTACH REQUEST, for: 0s}", "checks nothing"),
        ("wait: 1,5s", "decimal point"),
        ("{activate: B}", "no cell 'B'"),
        ("{wait: 1s, wait: 2s}", "given twice"),
        ("{wait: 1s, if: mode_d}", "'mode_d' is not a PICS statement"),
        ("{wait: 1s, requirement: 4}", "requirement '4'"),
        ("{macro: location_updte}", "unknown macro.*location_update"),
        ("{handset: swich_on}", "switch_on"),
        ("{handset: switch_on, mode: B}", "'switch_on' takes no 'mode'"),
        ("{handset: attach, network: 001-01}", "takes no 'network'"),
        ("{handset: switch_on_and_attach, answer: OK}", "takes no 'answer'"),
        ("{handset: set_mode, mode: B, value: 1}", "takes no 'value'"),
        ("{handset: read_clock, answer: []}", "checks nothing"),
        ("{handset: read_clock, answer: ''}", "checks nothing"),
        ("note: “cause #7”", "curly quote"),
        ("{note: “a, b”}", "curly quote"),
        ("{page: TMSI-9, order: rr}", "no identity"),
        ("{wait: [1s}", "not valid YAML"),
        ("{if: no, expect: NO SUCH MESSAGE}", "unknown message"),
    ],
)
def test_a_wrong_step(cellbench, tmp_path, step, cause):
    file = tmp_path / "mine.yaml"
    file.write_text(f"{HEAD}  - {step}\n")
    for command in [["check"], ["run", "--out", tmp_path / "out"]]:
        assert_refused(cellbench(*command, file, status=2), f"{file}:7:", cause)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "option, text, cause",
    [
        ("--pics", "mode_b: maybe", "yes or no"),
        ("--pics", "imsi: 00101x", "6 to 15 digits"),
        ("--pics", "key: 00 01", "16 octets"),
        ("--pics", "TSPC_Feat_OnOf: yes", "TSPC_Feat_OnOff"),
        ("--rig", "band: 450", "850, 900, 1800 or 1900"),
        ("--rig", "arfcns: [600]", "not in the"),
        ("--rig", "max_level: -40", "with its unit"),
        ("--rig", "handset: {actions: {switch_on: {command: adb reboot}}}", "no shell"),
        ("--rig", "\tband: 900", "tab"),
    ],
)
def test_a_wrong_pics_or_rig_file(cellbench, tmp_path, option, text, cause):
    file = tmp_path / "lab.yaml"
    file.write_text(f"format: 1\n{text}\n")
    assert_refused(cellbench("run", "44.2.2.1.6", option, file, cwd=tmp_path, status=2), f"{file}:2:", cause)
    assert_refused(cellbench("check", file, status=2), f"{file}:2:", cause)


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ([], "name the cases"),
        (["44.9"], "44.9"),
        (["missing.yaml"], "missing.yaml"),
        (["--all", "--seed", "x"], "seed"),
        (["--all", "--jobs", "0"], "jobs"),
        (["--all", "--shard", "3/2"], "I/N"),
        (["--all", "--pics", "r89"], "r89"),
        (["--all", "--fault", "never-clears-bar"], "never-clears-bars"),
        (["--all", "--frobnicate"], "frobnicate"),
    ],
)
def test_a_wrong_option(cellbench, tmp_path, arguments, cause):
    assert cause in cellbench("run", *arguments, cwd=tmp_path, status=2).stderr
    assert list(tmp_path.iterdir()) == []


LONG = "x" * 8000


def doubling(first, line, count):
    return first + "".join(line.format(n=n, before=n - 1) for n in range(1, count))


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(HEAD + "#" * (1 << 20), id="size"),
        pytest.param(HEAD + "  - " + "[" * 100_000, id="nesting"),
        pytest.param(HEAD + "  - note: " + "x" * 9000, id="value"),
        pytest.param(doubling("a0: &a0 [x, x]\n", "a{n}: &a{n} [*a{before}, *a{before}]\n", 60), id="aliases"),
        pytest.param(HEAD + "  - {repeat: 1000, steps: [{repeat: 1000, steps: [{wait: 1s}]}]}", id="steps"),
        pytest.param(HEAD + "  - {repeat: 1000, steps: [{repeat: 1000, steps: [{repeat: 1000, steps: []}]}]}", id="empty-repeats"),
        pytest.param(HEAD + "  - macro: m\nmacros: {m: {steps: [{macro: m}]}}", id="recursion"),
        pytest.param(
            doubling(HEAD + "  - macro: m13\nmacros:\n  m0: {steps: []}\n", "  m{n}: {{steps: [" + "{{macro: m{before}}}, " * 9 + "]}}\n", 14),
            id="macros",
        ),
        pytest.param(f"a: &a {LONG}\nb: [" + "*a, " * 190_000 + "]", id="aliased-text"),
        pytest.param(doubling("a0: &a0 x\n", "a{n}: &a{n} [*a{before}]\n", 40), id="aliased-nesting"),
        pytest.param(HEAD + f"? {LONG}\n: [" + "x, " * 190_000 + "]", id="key"),
        pytest.param(HEAD + f"  - {{added: {LONG}, steps: [" + "{steps: []}, " * 50_000 + "]}", id="inherited-text"),
        pytest.param(HEAD + "  - {repeat: 1000, steps: [{repeat: 9, steps: [{wait: 1s, if: " + "no or " * 1300 + "no}]}]}", id="conditions"),
        pytest.param(
            HEAD + f"  - {{macro: m, with: {{p: {LONG}}}}}\nmacros: {{m: {{parameters: {{p: }}, steps: [" + "$p, " * 100_000 + "]}}",
            id="substituted-text",
        ),
        pytest.param(HEAD + "macros: {m: {steps: [], parameters: {" + "".join(f"p{n}: 1, " for n in range(65)) + "}}}", id="parameters"),
        pytest.param(HEAD + "requirements: {" + "".join(f"{n}: x, " for n in range(257)) + "}", id="requirements"),
        pytest.param(HEAD + "  - expect: [" + "ATTACH REQUEST, " * 17 + "]", id="alternatives"),
        pytest.param(HEAD + "  - {expect: ATTACH REQUEST, with: {old_rai: [" + "RAI-1, " * 257 + "]}}", id="listed-values"),
    ],
)
def test_input_past_a_limit_is_refused_in_little_memory(cellbench, tmp_path, text):
    file = tmp_path / "big.yaml"
    file.write_text(text)
    done = cellbench("check", file, status=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)))
    assert_refused(done, str(file), "limit")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_case_as_a_word_processor_saves_it(cellbench, tmp_path, encoding):
    text = """ID: 44.20
Title: “Mise à jour”
Cells:
  a: {RAI: MCC1/MNC1/LAC1/RAC1, NMO: I}
  b: {RAI: rai-4, NMO: I}
Handset: {Updated on: A, P-TMSI: P-TMSI1}
Steps:
  - {Activate: A}
  - {Handset: Switch on and attach}
  - {Expect: ‘Attach Request’, With: {Identity: p-tmsi 1}}
  - {Send: Attach Accept, With: {Attach result: Combined}}
  - {Deactivate: A, Activate: B}
  - {Expect: ROUTING AREA UPDATING REQUEST, Within: 1 min}
"""
    (tmp_path / "case.yaml").write_text(text, encoding=encoding, newline="\r\n")
    (tmp_path / "pics.yaml").write_text("IMSI: 001010000000042\nTSPC_Feat_OnOff: No\nKey: " + ":".join(["0A"] * 16), encoding=encoding)
    cellbench("run", "case.yaml", "--pics", "pics.yaml", "--out", "out", cwd=tmp_path)
    results = json.loads((tmp_path / "out/results.json").read_text())
    assert [(case["id"], case["title"], case["verdict"]) for case in results["cases"]] == [("44.20", "Mise à jour", "pass")]
    assert results["pics"]["statements"]["imsi"] == "001010000000042"


@pytest.mark.parametrize("encoding, title", [("cp1251", "Проверка"), ("cp1253", "Δοκιμή"), ("gbk", "附着测试")])
def test_another_code_page_is_not_read_as_western(cellbench, tmp_path, encoding, title):
    file = tmp_path / "case.yaml"
    file.write_text(HEAD.replace("Mine", title), encoding=encoding)
    assert_refused(cellbench("check", file, status=2), f"{file}:2:", "code page")


def test_an_id_selects_by_whole_parts(cellbench):
    def ids(name):
        return [case["id"] for case in json.loads(cellbench("list", name, "--json").stdout)]

    assert ids("44.2.3.2.5") == ["44.2.3.2.5-p1", "44.2.3.2.5-p2"]
    assert ids("44.2.1.1.1") == ["44.2.1.1.1"]
    assert {"44.2.2.1.6", "44.2.2.2.5"} < set(ids("44.2.2"))


def test_every_shipped_file_is_valid(cellbench, bin_dir):
    kinds = ["cases", "macros", "pics", "profiles", "rigs"]
    files = [file for kind in kinds for file in (bin_dir.parent / "share/cellbench" / kind).glob("**/*.yaml")]
    assert len(files) > 20
    assert cellbench("check", *files).stdout.count("a valid") == len(files)


def assert_refused(done, place, cause):
    assert place in done.stderr
    assert re.search(cause, done.stderr), done.stderr
