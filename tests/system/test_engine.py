"""What the steps of a user's scenario mean."""

import json

import pytest

HEAD = """id: mine
title: Mine
cells: {A: {rai: RAI-1, nmo: 1}, B: {rai: RAI-4, nmo: 1}}
"""
REQUESTED = "{activate: A}, {handset: switch_on}, {step: first, expect: ATTACH REQUEST}"


@pytest.fixture
def run(cellbench, tmp_path):
    def run_steps(steps, head=""):
        (tmp_path / "mine.yaml").write_text(f"{HEAD}{head}\nsteps: [{steps}]\n")
        done = cellbench("run", "mine.yaml", "--out", "out", cwd=tmp_path, status=None)
        assert done.returncode != 2, done.stderr
        [case] = json.loads((tmp_path / "out/results.json").read_text())["cases"]
        assert done.returncode == {"pass": 0, "not_applicable": 0, "fail": 1, "inconclusive": 3}[case["verdict"]]
        return case

    return run_steps


def test_a_message_must_come_on_the_cell_of_its_step(run):
    case = run("{activate: A}, {handset: switch_on}, {on: B, expect: ATTACH REQUEST}")
    assert (case["verdict"], case["seen"]) == ("fail", "ATTACH REQUEST on cell A, not on cell B")


@pytest.mark.parametrize("timer, verdict", [("15s", "pass"), ("25s", "fail"), ("8s", "fail")])
def test_a_timer_check_holds_t3310_to_its_time(run, timer, verdict):
    assert run(f"{REQUESTED}, {{expect: ATTACH REQUEST, timer: {timer}}}")["verdict"] == verdict


def test_a_message_that_no_step_asks_for_fails_a_silence_check(run):
    case = run("{activate: A}, {handset: switch_on}, {forbid: PAGING RESPONSE, for: 30s}")
    assert case["verdict"] == "fail" and case["seen"].startswith("ATTACH REQUEST")


@pytest.mark.parametrize("within, verdict", [("5s", "not_applicable"), ("20s", "pass")])
def test_what_follows_an_optional_message_runs_only_if_it_came(run, within, verdict):
    case = run(f"{REQUESTED}, {{expect: ATTACH REQUEST, optional: yes, within: {within}, then: [{{step: then, wait: 1s}}]}}")
    assert (case["verdict"], case["steps"][-1]["verdict"]) == ("pass", verdict)


def test_a_timer_from_a_step_that_was_left_out_is_inconclusive(run):
    optional = "{expect: ATTACH REQUEST, optional: yes, within: 5s, then: [{step: then, wait: 1s}]}"
    case = run(f"{REQUESTED}, {optional}, {{step: last, expect: ATTACH REQUEST, timer: 10s, since: then}}")
    assert case["verdict"] == "inconclusive" and "step then, from which the timer runs, was left out" in case["reason"]


@pytest.mark.parametrize("value, verdict", [("[P-TMSI-1, IMSI]", "pass"), ("{not: IMSI}", "fail"), ("present", "pass"), ("absent", "fail")])
def test_the_forms_of_a_value(run, value, verdict):
    assert run(f"{{activate: A}}, {{handset: switch_on}}, {{expect: ATTACH REQUEST, with: {{identity: {value}}}}}")["verdict"] == verdict


def test_a_case_past_its_limit_is_inconclusive(run):
    case = run("{step: 1, wait: 1min}", "limit: 30s")
    assert (case["verdict"], case["failed_step"]) == ("inconclusive", "1")


def test_a_case_that_the_pics_rules_out_says_why(run):
    case = run("{wait: 1s}", "applies: mode_a or release < R99")
    assert case["verdict"] == "not_applicable" and "mode_a or release < R99" in case["reason"]


def test_a_user_s_macro_takes_parameters_and_numbers_its_steps(run, tmp_path):
    (tmp_path / "macros.yaml").write_text(
        """macros:
  reject:
    parameters: {cause: , identity: IMSI}
    steps:
      - {step: a, expect: ATTACH REQUEST, with: {identity: $identity}}
      - {step: b, send: ATTACH REJECT, with: {cause: $cause}}
"""
    )
    case = run("{activate: A}, {handset: switch_on}, {step: 3, macro: reject, with: {cause: 7}}", "include: macros.yaml")
    assert [(step["step"], step["verdict"]) for step in case["steps"][-2:]] == [("3.a", "pass"), ("3.b", "pass")]
    assert "cause = 7" in case["steps"][-1]["text"] or "gprs_services_not_allowed" in case["steps"][-1]["text"]
