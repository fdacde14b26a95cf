"""What `mbtap read` prints and writes, and how it selects."""

import csv
import io
import os
import random
import re
import subprocess

import pytest

from harness import EPOCH, MBTAP, hex_lines, records, run, seal, timed_log
from tapping import ANSWER, ASK, joined, tshark

OTHER_ASK, OTHER_ANSWER = seal("07 03 0013 0001"), seal("07 03 02 002a")
SITE = timed_log([
    (0.0, ASK), (0.05, ANSWER),
    (1.0, OTHER_ASK),
    (2.0, ASK), (2.05, ANSWER[:-1] + b"\1"),
    (3.0, OTHER_ASK), (3.05, seal("07 83 02")),
    (4.0, ASK), (4.05, ANSWER),
    (5.0, OTHER_ASK), (5.05, OTHER_ANSWER),
])


def test_text_is_a_line_a_record_with_values_under_it():
    done = run("read", "-", "-m", "1=emf-b,flow_unit=5", "-b", 10000, stdin=SITE)
    lines = done.stdout.splitlines()
    assert lines[:5] == [
        "    1 14:13:19.992  > 1   read input 0x1010 x2",
        "    2 14:13:20.041  < 1   ok, 41 ms",
        "        flow  -625.5 m3/h",
        "    3 14:13:20.992  > 7   read holding 0x0013 x1",
        "        no response",
    ]
    assert "! 1   bad CRC 2f 01, expected 2f 72: 01 04 04" in lines[6]
    assert lines[-1] == "        0x0013  002a  = 42"


def test_json_has_the_documented_keys():
    request, reply, *rest = records("-", "-b", 10000, stdin=SITE)
    assert request == {"no": 1, "time": EPOCH - 0.008, "kind": "request", "hex": ASK.hex(),
                       "device": 1, "function": 4, "address": 0x1010, "count": 2}
    assert (reply["request"], reply["latency_ms"], reply["address"]) == (1, 41, 0x1010)
    assert [(value["address"], value["value"]) for value in reply["values"]] \
        == [(0x1010, 0xC41C), (0x1011, 0x6000)]
    assert rest[1]["unanswered"] == 3
    assert rest[2]["kind"] == "corrupt" and "values" not in rest[2]
    assert (rest[4]["function"], rest[4]["exception"]) == (3, 2)
    assert records("-", stdin=ASK)[0]["time"] is None


@pytest.mark.parametrize("string", ["=1+1", "@SUM(A1)", "+1", "-1", " =1", '=a,"b"'])
def test_csv_holds_no_formula(string):
    data = string.encode().ljust(12, b"\0")
    log = hex_lines(seal("01 03 07d0 0006"), seal(b"\1\3\x0c" + data), ASK, ANSWER)
    output = run("read", "-", "-m", "sierra-240", "--format", "csv", stdin=log).stdout
    rows = list(csv.DictReader(io.StringIO(output)))
    assert list(rows[0]) == ["time", "device", "name", "value", "unit", "text"]
    assert rows[0]["value"].replace(" ", "") == "'" + string.strip()


def test_csv_numbers_stay_numbers():
    output = run("read", "-", "-m", "emf-b,flow_unit=5", "-c", 2, "-b", 10000, "--format", "csv",
                 stdin=SITE).stdout
    assert output.splitlines()[1] == f"{EPOCH}.041000,1,flow,-625.5,m3/h,"


@pytest.mark.parametrize("variables, coloured", [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_on_a_terminal_only(new_terminal, variables, coloured):
    terminal = new_terminal()
    subprocess.run([MBTAP, "read", "-"], input=ASK, stdout=terminal.far_fd, check=True,
                   env={"TERM": "xterm", **variables})
    assert (b"\x1b[" in os.read(terminal.fd, 4096)) == coloured
    assert "\x1b" not in run("read", "-", stdin=ASK).stdout


@pytest.mark.parametrize("seed", range(5))
def test_a_written_pcap_reads_back_the_same(tmp_path, seed):
    rng = random.Random(seed)
    pieces = [ASK, ANSWER, ASK, ANSWER, OTHER_ASK, OTHER_ANSWER, b"\0", ANSWER[:6],
              seal("01 04 1020 0001") + seal("01 04 02 0005")]
    reads, now = [], 0
    for _ in range(400):
        now += rng.choice([0.01, 0.03, 0.4])
        reads.append((now, rng.choice(pieces) if rng.random() < 0.9 else rng.randbytes(20)))
    options = ["-b", 19200, "-p", "even", "-m", "1=emf-b"]
    first = records("-", *options, "-w", tmp_path / "a.pcap", stdin=timed_log(reads))
    assert joined(first) == b"".join(data for _, data in reads)
    assert records(tmp_path / "a.pcap", "-w", tmp_path / "b.pcap") == first
    assert (tmp_path / "a.pcap").read_bytes() == (tmp_path / "b.pcap").read_bytes()


def test_a_timed_log_loses_no_short_read_with_a_round_time():
    log = f"0.0 {ASK[:1].hex()}\n0.001234 {ASK[1:].hex(' ')}\n0.5 00\n"
    assert joined(records("-", stdin=log)) == ASK + b"\0"


@pytest.mark.slow
def test_a_large_file_reads_as_it_does_from_a_pipe(tmp_path):
    """Only a large file is read ahead on a second thread."""
    reads = [(at / 10, [ASK, ANSWER][at % 2]) for at in range(110_000)]
    log, pcap = tmp_path / "a.log", tmp_path / "a.pcap"
    log.write_text("# mbtap timed log 1, line 19200 8E1\n" + timed_log(reads)
                   + f"# interrupted {EPOCH + 11000}.0 unplugged\n{EPOCH + 11001}.0 55! 66\n")
    run("read", log, "-m", "1=emf-b,flow_unit=5", "-w", pcap)
    for file in log, pcap:
        assert file.stat().st_size > 4 << 20
        from_file = run("read", file).stdout
        assert from_file == run("read", "-", stdin=file.read_bytes()).stdout
        assert "110001" in from_file and "55! 66" in from_file and "after a hole" in from_file
    assert from_file.count("-625.5 m3/h") == 55_000


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--redact", "input:4112-4113"]])
def test_a_large_pcap_of_a_broken_bus_reads_as_it_does_from_a_pipe(tmp_path, flags):
    rng, pcap = random.Random(1), tmp_path / "a.pcap"
    kinds = [ASK, ANSWER, ANSWER[:-3], ANSWER[:-1] + b"\1", b"\xff", seal("01 84 02")]
    log = timed_log([(at / 10, rng.choice(kinds)) for at in range(40_000)])
    run("read", "-", "-w", pcap, *flags, stdin=log)
    assert pcap.stat().st_size > 4 << 20
    assert records(pcap) == records("-", stdin=pcap.read_bytes())


def test_stock_wireshark_shows_no_value_from_a_damaged_frame(tmp_path):
    run("read", "-", "-w", tmp_path / "a.pcap", stdin=SITE)
    with_values = tshark(tmp_path / "a.pcap", "-Y", "modbus.regval_uint16")
    assert [line.split()[0] for line in with_values] == ["2", "9", "11"]


@pytest.mark.parametrize("flags, numbers", [
    (["--device", "7"], [3, 6, 7, 10, 11]),
    (["--device", "1,5-7", "--function", "4"], [1, 2, 4, 5, 8, 9]),
    (["--errors"], [3, 4, 5, 6, 7]),
    (["--errors", "--device", "1"], [4, 5]),
    (["--from", "+2.02", "--to", "+4.02"], [6, 7, 8, 9]),
    (["--from", "14:13:23.5"], [8, 9, 10, 11]),
    (["--to", "2026-09-21 14:13:20.01"], [1, 2]),
    (["--from", f"{EPOCH + 4}.5"], [10, 11]),
    (["--device", "7", "-c", "2"], [3, 6]),
    (["--duration", "1.5"], [1, 2, 3]),
])
def test_selection_keeps_exchanges_whole_in_print_and_pcap(tmp_path, flags, numbers):
    shown = records("-", *flags, "-w", tmp_path / "a.pcap", stdin=SITE)
    assert [record["no"] for record in shown] == numbers

    def essence(kept):
        return [[record.get(key) for key in ("hex", "kind", "latency_ms", "values", "notes")]
                for record in kept]

    assert essence(records(tmp_path / "a.pcap")) == essence(shown)


def test_a_trimmed_pcap_is_not_diagnosed_as_the_whole_bus(tmp_path):
    for flags, warned in (["--errors", "--device", 7], True), (["--from", "+2.5"], False):
        run("read", "-", *flags, "-w", tmp_path / "a.pcap", stdin=SITE)
        assert ("a selection" in run("diagnose", tmp_path / "a.pcap", status=None).stderr) == warned


def test_a_reply_whose_request_was_filtered_out_takes_no_other(tmp_path):
    log = hex_lines(seal("01 04 1012 0002"), ASK, ANSWER)
    run("read", "-", "-m", "emf-b", "-w", tmp_path / "a.pcap", stdin=log)
    tshark(tmp_path / "a.pcap", "-Y", "frame.number != 2", "-w", tmp_path / "b.pcapng")
    reply = records(tmp_path / "b.pcapng")[1]
    assert reply["kind"] == "response" and "values" not in reply and "request" not in reply


def test_merged_pcaps_keep_their_own_pairs(tmp_path):
    other = seal("01 04 1012 0002")
    run("read", "-", "-w", tmp_path / "a.pcap", stdin=timed_log([(0, ASK), (0.1, ANSWER)]))
    run("read", "-", "-w", tmp_path / "b.pcap", stdin=timed_log([(0.05, other), (0.15, ANSWER)]))
    subprocess.run(["mergecap", "-w", "c.pcap", "a.pcap", "b.pcap"], cwd=tmp_path, check=True)
    assert [record["address"] for record in records(tmp_path / "c.pcap")] == [0x1010, 0x1012] * 2


def test_an_hour_old_request_explains_no_reply():
    assert "values" not in records("-", stdin=timed_log([(0, ASK), (3600, ANSWER)]))[1]


def test_a_time_of_day_is_the_clocks_on_the_day_that_it_changes(monkeypatch):
    monkeypatch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
    log = "".join(f"2026-10-25 0{hour}:10:00.000 TX {ASK.hex(' ')}\n" for hour in (1, 4, 5))
    assert [r["no"] for r in records("-", "--from", "05:00", "--to", "05:30", stdin=log)] == [3]


@pytest.mark.parametrize("zone", ["CET-1CEST,M3.5.0,M10.5.0/3", "ODD-0:19:32"])
def test_times_of_day_are_the_c_librarys(monkeypatch, zone):
    monkeypatch.setenv("TZ", zone)
    clocks_go_back = 1792890000
    seconds = range(clocks_go_back - 130, clocks_go_back + 130)
    shown = run("read", "-", stdin="".join(f"{at}.5 {ASK.hex(' ')}\n" for at in seconds)).stdout
    expected = subprocess.check_output(["date", "-f", "-", "+%T"], text=True,
                                       input="".join(f"@{at}\n" for at in seconds))
    assert re.findall(r"^ +\d+ (\d\d:\d\d:\d\d)", shown, re.M) == expected.split()


def test_a_refused_command_empties_no_file(tmp_path):
    old, new = tmp_path / "old.yaml", tmp_path / "new"
    old.write_text("format: 1\n")
    for flags in ["--raw-log", tmp_path / "no/folder"], ["--from", "+1"], ["-m", f"1={old}"]:
        run("read", "-", "-w", old, *flags, stdin=ASK, status=2)
    assert old.read_text() == "format: 1\n"
    run("read", "-", "-w", new, "--raw-log", f"{tmp_path}/./new", stdin=ASK, status=2)
    with new.open("w") as stdout:
        assert subprocess.run([MBTAP, "read", "-", "-w", new], input=ASK, stdout=stdout).returncode


def test_writing_never_overwrites_the_input(tmp_path):
    log, link = tmp_path / "site.log", tmp_path / "link"
    log.write_text(SITE)
    link.symlink_to(log)
    for flags in ["-w", log], ["-w", link], ["--raw-log", log]:
        assert "is the input" in run("read", log, *flags, status=2).stderr
    with log.open() as stdin:
        assert subprocess.run([MBTAP, "read", "-", "-w", log], stdin=stdin).returncode == 2
    run("read", tmp_path / "missing", "-w", log, status=2)
    assert log.read_text() == SITE


@pytest.mark.parametrize("flags, complaint", [
    (["-b", "fast"], "--baud: 'fast'"), (["-p", "mark"], "none, even or odd"),
    (["--nonsense"], "unknown option --nonsense"), (["-c"], "-c needs a value"),
    (["another"], "cannot read another"), (["--from", "noon"], "not a time"),
    (["--from", "2026-02-31"], "not a time"), (["--from", "+2", "--to", "+1"], "later than"),
    (["--from", "+1"], "need times"), (["--ring", "3"], "--ring-size"),
    (["--trigger", "crc"], "-w FILE"), (["-b", "auto"], "needs a port"),
    (["--strict-timing"], "needs times or lines"), (["--device", "300"], "from 0 to 255"),
])
def test_bad_usage_is_explained(flags, complaint):
    done = run("read", "-", *flags, stdin=ASK, status=2)
    assert complaint in done.stderr and not done.stdout


def test_every_help_starts_with_examples():
    commands = re.findall(r"^  (\w+)  ", run("--help").stdout, re.M)
    assert {"capture", "read", "ports"} <= set(commands)
    for command in commands:
        assert run(command, "--help").stdout.startswith("Examples:\n  mbtap ")
    assert re.fullmatch(r"mbtap \d+\.\d+\.\d+\n", run("--version").stdout)
