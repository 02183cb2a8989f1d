"""Asks tshark what it reads in a capture."""

import subprocess


def tshark(pcap, *options):
    return subprocess.run(["tshark", "-r", pcap, *options], capture_output=True, text=True, check=True).stdout


def field_options(fields):
    return [word for field in fields for word in ("-e", field)]


def field_rows(pcap, *fields, only="frame"):
    """The values of these fields in each frame that the display filter `only` lets through."""
    return [line.split("\t") for line in tshark(pcap, "-Y", only, "-T", "fields", *field_options(fields)).splitlines()]
