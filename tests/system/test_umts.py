"""TS 34.123-1 12.4.2.5a over W-CDMA samples, judged by Wireshark's reading of its captures and by osmo-auc-gen."""

import itertools
import json
import re
import subprocess

import pytest
from wireshark import field_rows

P1, P2 = "12.4.2.5a-p1", "12.4.2.5a-p2"
IDENTITIES = {"11111111": "TMSI-1", "c1010101": "P-TMSI-1", "c2020202": "P-TMSI-2"}
CAUSES = {"5": "conversational", "8": "background", "12": "registration", "13": "detach"}
KEY = "000102030405060708090a0b0c0d0e0f"
OPC = "63bfa50ee6523365ff14c1f45f88737d"


def connection(cause, *messages):
    opening = [f"request {cause}", "RRCConnectionSetup", "RRCConnectionSetupComplete"]
    return [*opening, *messages, "RRCConnectionRelease", "RRCConnectionReleaseComplete"]


SECURED = ["SecurityModeCommand", "SecurityModeComplete"]
PS_KEYS = ["Authentication and Ciphering Req", "Authentication and Ciphering Resp", *SECURED]
CS_KEYS = ["Authentication Request", "Authentication Response", *SECURED]
ATTACH = connection("registration", "Attach Request", *PS_KEYS, "Attach Accept", "Attach Complete")
RAU = "Routing Area Update"
REJECTED = [*connection("registration", f"{RAU} Request", f"{RAU} Reject"), "page P-TMSI-2", "page TMSI-1"]
PAGES_ANSWERED = [
    "page TMSI-1",
    *connection("conversational", "Paging Response", *CS_KEYS),
    "page P-TMSI-1",
    *connection("background", "Service Request", *SECURED),
]
UPDATE = connection("registration", f"{RAU} Request", *SECURED, f"{RAU} Accept", f"{RAU} Complete")
TABLES = {
    P1: [*ATTACH, *REJECTED, *UPDATE, *PAGES_ANSWERED, "page P-TMSI-2", "page P-TMSI-1"],
    P2: [*ATTACH, *REJECTED, *ATTACH, *PAGES_ANSWERED],
}


def frames(pcap, *fields):
    return [[value.replace(":", "") for value in row] for row in field_rows(pcap, *fields)]


def messages_in(pcap):
    """Asserts that Wireshark finds no fault, and names all but the system information. A repeated page counts once."""
    names = []
    fields = ["_ws.malformed", "_ws.expert", "_ws.col.Info", "rrc.establishmentCause"]
    for malformed, expert, info, cause, *paged in frames(pcap, *fields, "rrc.tmsi_GSM_MAP", "rrc.p_TMSI_GSM_MAP"):
        assert not malformed and not expert, (info, expert)
        if info.startswith("PagingType1"):
            names.append("page " + IDENTITIES["".join(paged)])
        elif info.startswith("RRCConnectionRequest"):
            names.append("request " + CAUSES[cause])
        elif not info.startswith(("SystemInformation", "SysInfoType")):
            nas = re.search(r"\((?:MM|GMM|RR)\) (.*)", info)
            names.append(nas[1].strip() if nas else re.match(r"\w+", info)[0])
    return [name for name, _ in itertools.groupby(names)]


def holds(whole, part):
    return any(whole[start : start + len(part)] == part for start in range(len(whole)))


def yaml_file(path, text):
    path.write_text("format: 1\n" + text)
    return path


@pytest.fixture
def run(cellbench, tmp_path):
    """Gives the results of the cases by id."""

    def run_cases(*arguments, pics=None, rig=None, status=0):
        for option, text in (("pics", pics), ("rig", rig)):
            if text is not None:
                arguments += (f"--{option}", yaml_file(tmp_path / f"{option}.yaml", text))
        cellbench("run", *arguments, "--out", tmp_path / "out", status=status)
        return {case["id"]: case for case in json.loads((tmp_path / "out/results.json").read_text())["cases"]}

    return run_cases


@pytest.mark.parametrize("rig", [[], ["--rig", "simulated-usrp"]], ids=["virtual air", "simulated USRP"])
def test_both_procedures_send_the_messages_of_their_tables(run, tmp_path, rig):
    cases = run("12.4.2.5a", *rig)
    assert {name: case["verdict"] for name, case in cases.items()} == {P1: "pass", P2: "pass"}
    for name, table in TABLES.items():
        seen = messages_in(tmp_path / "out" / cases[name]["pcap"])
        assert holds(seen, table), seen
    for words in ("reference UE", "CELL_FACH", "AICH"):
        assert words in (tmp_path / "out/results.json").read_text()


@pytest.mark.parametrize(
    "auto_attach, way_off, more",
    [
        ("yes", "sim_removal: no", "release: R99"),
        ("yes", "sim_removal: no\nswitch_off_button: no", f"algorithm: milenage\nopc: {OPC}"),
        ("no", "sim_removal: yes", "release: R99"),
        ("no", "sim_removal: no", "algorithm: xor_3g\nmode_a: yes"),
        ("no", "sim_removal: no\nswitch_off_button: no", "attach_on_outstanding_request: no"),
    ],
)
def test_every_pics_branch_passes(run, auto_attach, way_off, more):
    cases = run("12.4.2.5a", pics=f"auto_attach: {auto_attach}\n{way_off}\n{more}\n")
    assert [case["verdict"] for case in cases.values()] == ["pass", "pass"]
    [location_update] = [step["verdict"] for step in cases[P2]["steps"] if step["step"] == "18a"]
    assert location_update == ("not_applicable" if auto_attach == "yes" else "pass")


@pytest.mark.parametrize("pics, reason", [("umts: no", "umts"), ("release: R98", "R99"), ("algorithm: comp128v1", "USIM")])
def test_the_pics_can_rule_the_case_out(run, pics, reason):
    for case in run("12.4.2.5a", pics=pics).values():
        assert case["verdict"] == "not_applicable" and reason in case["reason"]


@pytest.mark.parametrize(
    "case, fault, step, seen",
    [
        (P1, "wrong-establishment-cause", "2a", "originating_high_priority_signalling"),
        (P1, "wrong-attach-type", "3", "attach_type"),
        (P1, "wrong-ps-mac-i", "3c", "MAC-I"),
        (P1, "wrong-nas-mac-i", "5", "MAC-I"),
        (P1, "wrong-update-type", "9", "update_type"),
        (P1, "retries-after-cause-13", "12", "ROUTING AREA UPDATE REQUEST"),
        (P1, "answers-stale-packet-pages", "14", "SERVICE REQUEST"),
        (P1, "answers-stale-cs-pages", "16", "RRC CONNECTION REQUEST"),
        (P1, "cause-13-of-other-release", "20", "ATTACH REQUEST"),
        (P1, "ignores-cs-paging-cause", "24", "terminating_cause_unknown"),
        (P1, "answers-pages-with-imsi", "27", "identity"),
        (P1, "wrong-cs-res", "27.2", "sres"),
        (P1, "wrong-cs-mac-i", "27a", "MAC-I"),
        (P1, "ignores-ps-paging-cause", "30a", "terminating_cause_unknown"),
        (P1, "wrong-service-type", "31", "service_type"),
        (P1, "forgets-bars-in-new-area", "33", "ROUTING AREA UPDATE REQUEST"),
        (P1, "answers-replaced-p-tmsi", "35", "SERVICE REQUEST"),
        (P2, "omits-tmsi-status", "3", "tmsi_status"),
        (P2, "wrong-signature", "9", "old_signature"),
        (P2, "answers-stale-packet-pages", "14", "SERVICE REQUEST"),
        (P2, "answers-stale-cs-pages", "16", "RRC CONNECTION REQUEST"),
        (P2, "never-clears-bars", "19a", "nothing"),
        (P2, "always-attaches-with-imsi", "20", "identity"),
        (P2, "answers-pages-with-imsi", "27", "identity"),
        (P2, "wrong-service-type", "31", "service_type"),
    ],
)
def test_each_defect_fails_at_its_step(run, case, fault, step, seen):
    result = run(case, "--fault", fault, status=1)[case]
    assert (result["verdict"], result["failed_step"]) == ("fail", step)
    assert seen in result["reason"].partition("seen")[2]


def test_a_poor_path_on_another_band_changes_no_verdict(run, tmp_path):
    air = "{frequency_error: 2 kHz, delay: 1.3 symbols, downlink_block_loss: 5%, uplink_block_loss: 5%}"
    case = run(P2, rig=f"uarfcn: 3013\nradio: {{type: virtual, air: {air}}}")[P2]
    assert case["verdict"] == "pass"
    assert {line[0] for line in frames(tmp_path / "out" / case["pcap"], "gsmtap.arfcn")} == {"3013"}


def test_a_request_that_is_overtaken_by_security_mode_complete_is_no_fault(run):
    assert run(P1, rig="reference: {habits: [all], random_delays: yes}")[P1]["verdict"] == "pass"


def test_a_uarfcn_outside_the_bands_is_refused(cellbench, tmp_path):
    rig = yaml_file(tmp_path / "rig.yaml", "uarfcn: 10000\n")
    assert "rig.yaml:2: 'uarfcn' takes 10562 to 10838" in cellbench("run", P1, "--rig", rig, status=2).stderr


def attach_case(path, steps):
    return yaml_file(
        path,
        f"""id: own
title: An attach
rat: umts
cells: {{A: {{rai: RAI-1, nmo: 1}}}}
steps:
  - {{step: 1, activate: A}}
  - {{step: 2, handset: switch_on_and_attach}}
  - {{step: 3, expect: ATTACH REQUEST}}
{steps}
  - {{step: 8, send: ATTACH ACCEPT, with: {{attach_result: gprs_only, p_tmsi: P-TMSI-1}}}}
  - {{step: 9, expect: ATTACH COMPLETE, within: 3s}}
""",
    )


def test_the_ue_ignores_an_accept_without_integrity_protection(run, tmp_path):
    assert run(attach_case(tmp_path / "own.yaml", ""), status=1)["own"]["failed_step"] == "9"


def osmo_vector(algorithm, rand, *options):
    secret = ["-a", "XOR"] if algorithm == "xor_3g" else ["-a", "MILENAGE", "-o", OPC]
    command = ["osmo-auc-gen", "-3", *secret, "-k", KEY, "-r", rand, *options]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return dict(re.findall(r"^([\w.]+):\s+(\w+)$", text, re.MULTILINE))


@pytest.mark.parametrize("algorithm", ["xor_3g", "milenage"])
def test_authentication_and_resynchronisation_agree_with_osmo_auc_gen(run, cellbench, tmp_path, algorithm):
    """The first challenge is osmo-auc-gen's. It leaves a Milenage USIM ahead of the station, which must catch up."""
    rand = "23553cbe9637a89d218ae64dae47bf35"
    foreign = osmo_vector(algorithm, rand, "-s", "64000")
    steps = f"""
  - {{step: 4, send: AUTHENTICATION AND CIPHERING REQUEST, with: {{rand: "{rand}", autn: "{foreign["AUTN"]}"}}}}
  - {{expect: AUTHENTICATION AND CIPHERING RESPONSE, with: {{sres: correct}}}}
  - {{step: 5, send: AUTHENTICATION AND CIPHERING REQUEST}}
  - {{expect: AUTHENTICATION AND CIPHERING RESPONSE, with: {{sres: correct}}}}
  - {{step: 6, integrity: ps}}"""
    case = run(attach_case(tmp_path / "own.yaml", steps), pics=f"algorithm: {algorithm}\nopc: {OPC}\n")["own"]
    lines = map(json.loads, cellbench("decode", tmp_path / "out" / case["pcap"], "--json").stdout.splitlines())
    sent = [line["fields"] for line in lines if "AUTHENTICATION" in line["fields"].get("nas", "")]
    assert len(sent) == (4 if algorithm == "xor_3g" else 6)
    assert sent[1]["nas.sres"] + sent[1]["nas.res_extension"] == foreign["RES"]

    step = 32
    if algorithm == "milenage":
        theirs = osmo_vector(algorithm, sent[2]["nas.rand"], "-A", sent[3]["nas.auts"])
        assert theirs["SQN.MS"] == foreign["SQN"]
        number = int(foreign["SQN"]) + step
    else:
        number = 3 * step  # the second challenge; for this algorithm osmo-auc-gen uses the number before the one given
    ours = osmo_vector(algorithm, sent[-2]["nas.rand"], "-s", str(number))
    assert sent[-2]["nas.autn"] == ours["AUTN"]
    assert sent[-1]["nas.sres"] + sent[-1]["nas.res_extension"] == ours["RES"]
