import json
import subprocess

HYPERFRAME = 2_715_648


def test_the_handset_is_served_across_the_hyperframe_wrap_in_flat_memory(bin_dir, tmp_path):
    rig = tmp_path / "rig.yaml"
    rig.write_text(f"format: 1\nfirst_frame: {HYPERFRAME - 100_000}\n")
    command = [bin_dir / "cellbench-soak", "--rig", rig, "--seconds", "900", "--json"]
    readings = json.loads(subprocess.run(command, capture_output=True, check=True, timeout=300).stdout)["memory"]
    assert readings[0]["frame"] > readings[-1]["frame"]
    assert all(later["messages"] > earlier["messages"] for earlier, later in zip(readings, readings[1:]))
    assert readings[-1]["megabytes"] < readings[2]["megabytes"] + 0.5
