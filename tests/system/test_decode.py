"""`cellbench decode` on real recordings, bursts, captures and messages, and on wrong input."""

import array
import json
import re
import shutil
import struct

import pytest
from wireshark import tshark


def lines_of(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def expected_lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def udp_packet(payload, port=4729):
    udp = struct.pack(">HHHH", 50000, port, 8 + len(payload), 0) + payload
    return struct.pack(">BBHIBBHII", 0x45, 0, 20 + len(udp), 0, 64, 17, 0, 0x7F000001, 0x7F000001) + udp


def gsmtap(kind, channel, uplink, octets, frame=0):
    return udp_packet(struct.pack(">BBBBHbbIBBBB", 2, 4, kind, 0, uplink << 14, 0, 0, frame, channel, 0, 0, 0) + octets)


def write_capture(path, packets):
    raw_ip = 101
    records = (struct.pack("<IIII", 0, 0, len(packet), len(packet)) + packet for packet in packets)
    path.write_bytes(struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, raw_ip) + b"".join(records))
    return path


@pytest.mark.parametrize("name", ["dl_953M6_500k", "dl_940M8_542k"])
@pytest.mark.parametrize("form", ["cf32", "sc16", "cu8", "sigmf"])
def test_recordings_give_the_bsic_and_every_block(cellbench, shared, tmp_path, name, form):
    expected = json.loads((shared / f"data/iq/{name}.expected.json").read_text())
    samples = array.array("f", (shared / f"data/iq/{name}.cfile").read_bytes())
    peak = max(map(abs, samples))
    path, options = tmp_path / f"iq.{form}", ["--rate", expected["sample_rate"]]
    if form == "sc16":
        samples = array.array("h", (round(x / peak * 32000) for x in samples))
    elif form == "cu8":
        samples = array.array("B", (round(x / peak * 127 + 127.5) for x in samples))
    elif form == "sigmf":
        path, options = tmp_path / "iq.sigmf-data", []
        metadata = {"global": {"core:datatype": "cf32_le", "core:sample_rate": expected["sample_rate"]}}
        (tmp_path / "iq.sigmf-meta").write_text(json.dumps(metadata))
    path.write_bytes(samples.tobytes())

    lines = lines_of(cellbench("decode", path, "--json", *options))
    assert {line["bsic"] for line in lines if line["channel"] == "sch"} == {expected["bsic"]}
    found = {(line["fn"], line["tn"], line["channel"], line["hex"]) for line in lines}
    assert {(block["fn"], block["tn"], block["type"], block.get("hex", "")) for block in expected["decoded"]} <= found


@pytest.mark.parametrize(
    "bursts, expected, direction",
    [
        ("ts0_arfcn725", "ts0_arfcn725", "dl"),
        ("gprs_attach_dl", "gprs_attach", "dl"),
        ("gprs_attach_ul", "gprs_attach", "ul"),
        ("gprs_cs3_dl", "gprs_cs3", "dl"),
    ],
)
def test_burst_lists_give_every_block_and_no_noise(cellbench, shared, bursts, expected, direction):
    blocks = expected_lines(shared / f"data/bursts/{expected}.expected.jsonl")
    wanted = {
        (block["fn"], block["tn"], block.get("type", "pdtch"), block.get("hex", ""), block.get("bsic"))
        for block in blocks
        if block.get("direction", "dl") == direction and block.get("hex", "") is not None
    }
    lines = lines_of(cellbench("decode", shared / f"data/bursts/{bursts}.txt", "--json"))
    assert {(line["fn"], line["tn"], line["channel"], line["hex"], line.get("bsic")) for line in lines} == wanted
    assert {line["direction"] for line in lines} == {direction}


def test_a_burst_list_as_windows_saves_it(cellbench, shared, tmp_path):
    original = shared / "data/bursts/gprs_attach_ul.txt"
    saved = tmp_path / "bursts.txt"
    saved.write_text(original.read_text(), encoding="utf-8-sig", newline="\r\n")
    assert lines_of(cellbench("decode", saved, "--json")) == lines_of(cellbench("decode", original, "--json")) != []


def signalling(lines):
    return [line["message"] for line in lines if line["fields"].get("llc.sapi") == 1]


def test_a_real_attach_comes_out_whole_and_wireshark_reads_it(cellbench, shared, tmp_path):
    pcap = tmp_path / "attach.pcap"
    lines = lines_of(cellbench("decode", shared / "data/bursts/gprs_attach_ul.txt", "--json", "--pcap", pcap))
    assert signalling(lines)[0] == "ATTACH REQUEST" and "ATTACH COMPLETE" in signalling(lines)
    assert not any("faults" in line for line in lines)
    if not shutil.which("tshark"):
        pytest.skip("tshark is not installed")
    summary = tshark(pcap)
    assert "Attach Request" in summary and "Attach Complete" in summary and "Malformed" not in summary


def test_captures_show_each_message_once_despite_repeated_blocks(cellbench, shared):
    lines = lines_of(cellbench("decode", shared / "data/captures/gprs-attach-detach.gsmtap.pcap", "--json"))
    assert signalling(lines) == [
        "ATTACH REQUEST",
        "IDENTITY REQUEST",
        "IDENTITY RESPONSE",
        "AUTHENTICATION AND CIPHERING REQUEST",
        "AUTHENTICATION AND CIPHERING RESPONSE",
        "ATTACH ACCEPT",
        "ATTACH COMPLETE",
        "DETACH REQUEST",
        "DETACH ACCEPT",
    ]
    text = cellbench("decode", shared / "data/captures/cs-lu-paging-detach.gsmtap.pcap").stdout
    assert re.search("LOCATION UPDATING ACCEPT.*TMSI 0x12345678(?s:.*)IMSI DETACH INDICATION", text)
    assert "MALFORMED" not in text


def test_lapdm_segments_are_joined_among_other_traffic(cellbench, tmp_path):
    message = bytes.fromhex("051200" + "11" * 16 + "2010" + "22" * 16)
    first = bytes([3, 0, 20 << 2 | 3]) + message[:20]
    last = (bytes([3, 2, 17 << 2 | 1]) + message[20:]).ljust(23, b"\x2b")
    packets = [udp_packet(b"other", 53), b"\x60", *(gsmtap(1, 8, 0, frame) for frame in (first, first, last))]
    lines = lines_of(cellbench("decode", write_capture(tmp_path / "a.pcap", packets), "--json"))
    assert [line["message"] for line in lines] == ["LAPDM I", "LAPDM I", "AUTHENTICATION REQUEST"]
    assert lines[2]["fields"]["autn"] == "22" * 16


NAMED_VALUES = {
    name: number
    for names in (
        "normal extended reorganization same_as_before",
        "cs1 cs2 cs3 cs4",
        "gsm_p gsm_e gsm_r gsm_1800 gsm_1900 gsm_450 gsm_480 gsm_850",
        "none imsi imei imeisv tmsi",
        "two_phase page_response cell_update mm_procedure",
    )
    for number, name in enumerate(names.split())
} | {"no_key": 7, "gprs": 1, "gprs_only": 1, "combined": 3, "call": 1, "sms": 4, "paging_response": 2}
NAMED_VALUES |= {"imsi_attach": 2, "ra": 0, "reattach_required": 1, "reattach_not_required": 2}
NAMED_VALUES_BY_FIELD = {
    "update_type": {"combined": 1, "combined_with_imsi_attach": 2},
    "detach_type": {"imsi": 2},
}

# The last part of tshark's name for a field, and ours. Those that are not listed have the same name.
OUR_NAMES = {
    "MSC_rev": "revision_level",
    "RF_power_capability": "rf_power_capability",
    "RRcause": "cause",
    "ac_ref_nr": "reference",
    "acc_tech_type": "access_technology",
    "algorithm_identifier": "algorithm",
    "bsn": "rlc.bsn",
    "cell_ci": "cell_identity",
    "channel_request_description_rlc_octet_count": "rlc_octet_count",
    "ciphering_key_sequence_number": "cksn",
    "cv": "rlc.countdown",
    "e": "llc.encrypted",
    "egprs_channel_coding_command": "egprs_coding",
    "fbi": "rlc.final_block",
    "final_ack_indication": "final_ack",
    "gprs_channel_coding_command": "coding",
    "gprs_ra_colour": "ra_colour",
    "length": "lapdm.length",
    "n_r": "lapdm.n_r",
    "n_s": "lapdm.n_s",
    "nu": "llc.n_u",
    "packet_control_ack_ctrl_ack": "ctrl_ack",
    "pf": "llc.poll_final",
    "prr_access_type": "access_type",
    "ptmsi_sig": "signature old_signature",
    "res_of_attach": "attach_result",
    "rrbp": "rrbp rlc.rrbp",
    "rxlev_full_serv_cell": "rxlev_full",
    "sapi": "llc.sapi lapdm.sapi",
    "sapib": "llc.sapi",
    "serv_type": "service_type",
    "single_channel_arfcn": "arfcn",
    "starting_sequence_number": "ssn egprs_ssn",
    "tfi": "uplink_tfi downlink_tfi assigned_uplink_tfi assigned_downlink_tfi header_tfi rlc.tfi",
    "tfi_assignment": "tfi",
    "timing_adv": "timing_advance",
    "tlli": "tlli contention_resolution_tlli rlc.tlli",
    "tlli_block_channel_coding": "tlli_block_coding",
    "training_sequence": "tsc",
    "type_of_attach": "attach_type",
    "type_of_detach": "detach_type",
    "type_of_identity": "identity_type",
    "updating_type": "update_type",
    "usf": "usf usf_tn rlc.usf",
    "xidtype": "xid_type",
}


def number(value):
    return int(value, 0) if re.fullmatch("0x[0-9a-f]+|0|[1-9][0-9]{0,9}", str(value)) and isinstance(value, str) else value


def as_list(value):
    return [item for item in value if item is not None] if isinstance(value, list) else [value]


def our_values(line, their_name):
    """What we read for one of tshark's fields, as tshark would give it."""
    fields = line["fields"]
    texts = [str(item) for value in fields.values() for item in as_list(value)]
    areas = [[int(part) for part in text.split("-")] for text in texts if re.fullmatch(r"\d{3}(-\d+)+", text)]
    identities = [text.lower().split() for text in texts if re.match("IM[A-Z]+ |TMSI |none$", text)]
    imsis = [identity[1] for identity in identities if identity[0] == "imsi"]
    uplink = line["direction"] == "ul"
    name = their_name.split(".")[-1].replace("multi_slot", "multislot")
    match name:
        case "mcc":
            return [area[0] for area in areas] + [int(imsi[:3]) for imsi in imsis]
        case "mnc":
            return [area[1] for area in areas] + [int(imsi[3:end]) for imsi in imsis for end in (5, 6)]
        case "lac":
            return [area[2] for area in areas if len(area) > 2]
        case "rac":
            return [area[3] for area in areas if len(area) > 3] + [fields.get("rac")]
        case "imsi" | "imei" | "imeisv" | "tmsi":
            return [number(identity[1]) for identity in identities if identity[0] == name]
        case "type":
            return [NAMED_VALUES[identity[0]] for identity in identities]
        case "rfn":
            t1, t3, t2 = fields["request_frame"] >> 11, fields["request_frame"] >> 5 & 63, fields["request_frame"] & 31
            return [51 * ((t3 - t2) % 26) + t3 + 51 * 26 * t1]
        case "dedicated_mode_or_tbf":
            return [4 * fields["two_messages"] + 2 * fields["downlink"] + fields["tbf"]]
        case "bs_pa_mfrms":
            return [fields[name] + 2, (fields[name] + 2) % 8]  # tshark masks the sum to three bits
        case "tfi" if "global" in their_name:
            return [int("downlink_tfi" in fields)]
        case "cr":
            return [int(fields.get("llc.command", fields.get("lapdm.command")) != uplink)]
        case "ucom":
            return [{"NULL": 0, "XID": 11}[fields["llc.type"]]]
        case "fcs":
            return ["correct"] if "llc.sapi" in fields else []
    return [
        (NAMED_VALUES | NAMED_VALUES_BY_FIELD.get(ours, {})).get(value, number(value))
        for ours in OUR_NAMES.get(name, name).split()
        for value in as_list(fields.get(ours, []))
    ]


def gsmtap_of(message, frame):
    kind, channel = {"l3": (2, 0), "llc": (8, 0), "bcch": (1, 1), "ccch": (1, 2), "lapdm": (1, 8), "rlcmac": (1, 13)}[
        message["layer"]
    ]
    return gsmtap(kind, channel, message["direction"] == "ul", bytes.fromhex(message["hex"]), frame)


def test_real_messages_decode_and_agree_with_tshark(cellbench, shared, tmp_path):
    messages = [line for line in expected_lines(shared / "data/messages.jsonl") if line["layer"] != "rrc"]
    packets = [gsmtap_of(message, 1000 * place) for place, message in enumerate(messages)]
    lines = lines_of(cellbench("decode", write_capture(tmp_path / "messages.pcap", packets), "--json"))
    assert len(lines) == len(messages)
    disagreements = []
    for message, line in zip(messages, lines):
        assert "faults" not in line and "UNKNOWN" not in line["message"], message["id"]
        for name, values in message["fields"].items():
            # We show neither what the FCS covers nor the further bands that access technology 15 introduces.
            if "acc_tech" in name and "15" in as_list(values):
                values = values[: values.index("15")]
            theirs = {number(value) for value in as_list(values)}
            if name != "llcgprs.pm" and "body" not in line["fields"] and not theirs <= set(our_values(line, name)):
                disagreements.append((message["id"], line["message"], name, theirs, our_values(line, name)))
    assert not disagreements, "\n".join(map(str, disagreements))

    # Only these, which we do not use, are named and kept without their fields being compared.
    kept = [(message, line) for message, line in zip(messages, lines) if "body" in line["fields"]]
    assert {line["message"] for _, line in kept} == {
        "MODIFY PDP CONTEXT ACCEPT",
        "NOTIFICATION/NCH",
        "PACKET SERVING CELL DATA",
        "PACKET SI STATUS",
        "SYSTEM INFORMATION TYPE 2QUATER",
    }
    for message, line in kept:
        assert line["message"] in message["name"].upper().replace("_", " ") and line["hex"] == message["hex"]


@pytest.mark.parametrize(
    "layer, direction, octets, message, field, value",
    [
        ("l3", "dl", "08040c", "ATTACH REJECT", "cause", 12),
        ("llc", "dl", "41c001081502de8e9a", "IDENTITY REQUEST", "identity_type", "imei"),
        ("llc", "ul", "01e01ca2b3", "LLC NULL", "llc.sapi", 1),
        ("rlcmac", "ul", "4005f44b56d4" + "2b" * 17, "PACKET CONTROL ACKNOWLEDGEMENT", "tlli", "0x7d12d5b5"),
        ("lapdm", "dl", "03440d060d00" + "2b" * 17, "CHANNEL RELEASE", "lapdm.n_s", 2),
        ("ccch", "dl", "2506210005f412345678" + "2b" * 13, "PAGING REQUEST TYPE 1", "identity", ["TMSI 0x12345678"]),
        ("bcch", "dl", "55061900000000000000000000000000080000e504002b", "SYSTEM INFORMATION TYPE 1", "cell_channels", "20"),
    ],
)
def test_one_message_of_each_layer(cellbench, layer, direction, octets, message, field, value):
    [line] = lines_of(cellbench("decode", "--hex", octets, "--layer", layer, "--direction", direction, "--json"))
    assert (line["message"], line["fields"][field]) == (message, value)


def test_a_malformed_message_names_its_field_and_a_name_stays_text(cellbench):
    assert "cause is missing" in cellbench("decode", "--hex=0804", "--layer=l3", "--direction=dl", status=1).stdout
    shown = cellbench("decode", "--hex=0821430590001b0007", "--layer=l3", "--direction=dl").stdout
    assert "\x1b" not in shown and "\\x1b" in shown


@pytest.mark.parametrize(
    "name, contents, options, complaint",
    [
        ("a.txt", b"# bursts\n1 0 " + b"0" * 148 + b"\n2 0 0101\n", [], "a.txt:3: a burst has 148 bits, not 4"),
        ("a.txt", b"1 8 " + b"0" * 148, [], "a.txt:1: the timeslot"),
        ("a.txt", b"hello\n", [], "a.txt:1: a line of a burst list"),
        ("a.txt", b"", [], "a.txt: is empty"),
        ("a.txt", None, [], "a.txt: cannot be read"),
        ("a.cfile", bytes(80000), [], "--rate"),
        ("a.cfile", bytes(80000), ["--rate", "1e6"], "no GSM carrier"),
        ("a.pcap", struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1), [], "no GSMTAP packet"),
        ("a.pcap", struct.pack("<IHHIIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 1) + b"cut", [], "a.pcap: packet 1"),
        ("a.txt", b"hello\n", ["--pcap", "a.txt"], "is being decoded"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_file_is_named_with_its_fault(cellbench, tmp_path, name, contents, options, complaint):
    if contents is not None:
        (tmp_path / name).write_bytes(contents)
    assert complaint in cellbench("decode", name, *options, status=2, cwd=tmp_path).stderr
