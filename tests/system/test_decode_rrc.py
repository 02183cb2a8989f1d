"""RRC messages from real phones and networks, read by `cellbench decode` and by tshark side by side."""

import json
import re

from test_decode import as_list, expected_lines, gsmtap, lines_of, write_capture
from wireshark import field_options, tshark

GSMTAP_UMTS_RRC = 12
CHANNELS = {"dl-dcch": 0, "ul-dcch": 1, "dl-ccch": 2, "ul-ccch": 3, "pcch": 4, "bcch-bch": 8, "mib": 16, "sib1": 17}
CHANNELS |= {"sib2": 18, "sib3": 19, "sib5": 21, "sib7": 24, "sib11": 28, "sib12": 30, "sib18": 53, "sib19": 54, "sb1": 58}


def bit_string(bits):
    return lambda text: int(text, 16) >> -bits % 8


def named(names):
    return lambda text: names[int(text)]


CAUSES = {0: "originating_conversational_call", 5: "terminating_conversational_call", 12: "registration"}
CAUSES |= {4: "originating_subscribed_traffic_call", 15: "originating_low_priority_signalling"}
PAGING_CAUSES = ["conversational", "streaming", "interactive", "background"]

# Our field, tshark's, and how to turn its value into ours.
FIELDS = [
    ("mac_i", "messageAuthenticationCode", bit_string(32)),
    ("sequence_number", "rrc_MessageSequenceNumber", int),
    ("transaction", "rrc_TransactionIdentifier", int),
    ("domain", "cn_DomainIdentity", named(["cs", "ps"])),
    ("nas_message", "nas_Message", str),
    ("start", "start_Value", bit_string(20)),
    ("fresh", "integrityProtInitNumber", bit_string(32)),
    ("activation_number", "RRC_MessageSequenceNumber", int),
    ("ciphering_algorithms", "cipheringAlgorithmCap", bit_string(16)),
    ("integrity_algorithms", "integrityProtectionAlgorithmCap", bit_string(16)),
    ("srnc_identity", "srnc_Identity", bit_string(12)),
    ("s_rnti", "s_RNTI", bit_string(20)),
    ("state", "rrc_StateIndicator", named(["cell_dch", "cell_fach"])),
    ("release", "accessStratumReleaseIndicator", lambda text: f"r{int(text) + 4}"),
    ("identity", "tmsi", "TMSI 0x{}".format),
    ("identity", "p_TMSI_GSM_MAP", "TMSI 0x{}".format),
    ("cause", "pagingCause", named([f"terminating_{name}_call" for name in PAGING_CAUSES])),
    ("cause", "releaseCause", named({0: "normal_event", 5: "directed_reestablishment"})),
    ("cause", "cellUpdateCause", named(["reselection", "periodic", "uplink_data", "paging_response"])),
    ("cause", "establishmentCause", named(CAUSES)),
    ("sfn_prime", "sfn_Prime", int),
    ("value_tag", "mib_ValueTag", int),
    ("drx_coefficient", "cn_DRX_CycleLengthCoeff", int),
    ("ura_identity", "URA_Identity", bit_string(16)),
    ("cell_identity", "cellIdentity", bit_string(28)),
    ("q_rxlevmin", "q_RxlevMin", int),
    ("cpich_power_dbm", "primaryCPICH_TX_Power", int),
    ("max_preambles", "preambleRetransMax", int),
    ("timing_offset", "timingOffset", int),
    ("uplink_interference_dbm", "ul_Interference", int),
    ("neighbour_code", "primaryScramblingCode", int),
]


def letters(name):
    name = re.split(r" [(\[]|-BCH|-CCCH", name)[0].replace("SysInfo", "SystemInformationBlock")
    return re.sub(r"\W", "", name).upper()


def test_real_rrc_messages_are_named_and_agree_with_tshark(cellbench, shared, tmp_path):
    messages = [line for line in expected_lines(shared / "data/messages.jsonl") if line["layer"] == "rrc"]
    packets = [gsmtap(GSMTAP_UMTS_RRC, CHANNELS[m["channel"]], m["direction"] == "ul", bytes.fromhex(m["hex"])) for m in messages]
    pcap = write_capture(tmp_path / "rrc.pcap", packets)
    dissected = tshark(pcap, "-T", "json", *field_options(f"rrc.{name}" for _, name, _ in FIELDS))
    lines = lines_of(cellbench("decode", pcap, "--json"))
    assert len(lines) == len(messages)

    compared = set()
    for message, line, packet in zip(messages, lines, json.loads(dissected)):
        assert letters(line["message"]) == letters(message["name"]) and "faults" not in line, message["id"]
        fields = dict(line["fields"])
        for ours, name, convert in FIELDS:
            theirs = packet["_source"]["layers"].get(f"rrc.{name}")
            if theirs and ours in fields:
                values = [int(v, 16) if re.fullmatch(r"0x\w+", str(v)) else v for v in as_list(fields.pop(ours))]
                # tshark goes on into what later releases append, where some of the names come again.
                assert values == [convert(text.replace(":", "")) for text in theirs[: len(values)]], (message["id"], name)
                compared.add(name)
        # The station cannot start integrity protection without the UE's capability, which lies deep in this message.
        if line["message"] == "RRC CONNECTION SETUP COMPLETE":
            assert "integrity_algorithms" in line["fields"], message["id"]
        if "DIRECT TRANSFER" in line["message"]:
            assert "UNKNOWN" not in line["fields"]["nas"], message["id"]
    assert compared == {name for _, name, _ in FIELDS}


def test_one_rrc_message(cellbench):
    options = ["decode", "--hex", "14200610161a00", "--layer", "rrc", "--direction", "dl"]
    [line] = lines_of(cellbench(*options, "--channel", "dl-dcch", "--json"))
    assert line["message"] == "DOWNLINK DIRECT TRANSFER"
    assert (line["fields"]["nas"], line["fields"]["nas.cause"]) == ("ROUTING AREA UPDATE REJECT", 13)
    assert "needs --channel" in cellbench(*options, status=2).stderr
