"""`mbtap read` on binary input: raw bytes, pcaps and pipes."""

import fcntl
import gzip
import os
import random
import signal
import struct
import subprocess
import termios

import pytest

from dialects import FRAMES
from harness import EPOCH, MBTAP, records, run, seal, timed_log, wait_until
from tapping import tshark

STREAM = b"".join(FRAMES)
HEXES = [frame.hex() for frame in FRAMES]


def hexes(source, **options):
    return [record["hex"] for record in records(source, **options)]


def pcap(link_type, packets, seconds=EPOCH):
    header = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link_type)
    return header + b"".join(
        struct.pack("<IIII", seconds + number, 500, len(packet), len(packet)) + packet
        for number, packet in enumerate(packets))


def exported(dissector, frame, text=b""):
    tags = ((12, dissector), (36, text), (0, b""))
    return b"".join(struct.pack(">HH", tag, len(value)) + value for tag, value in tags) + frame


def tool(*command):
    subprocess.run(list(map(str, command)), check=True, capture_output=True)


def feed(process, data):
    """Write to a process, and wait until it has read that."""
    pipe = process.popen.stdin
    pipe.write(data)
    pipe.flush()
    wait_until(lambda: fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)) == bytes(4))


@pytest.fixture
def ours(tmp_path):
    path = tmp_path / "ours.pcap"
    run("read", "-", "-w", path, stdin=timed_log((n / 5, f) for n, f in enumerate(FRAMES)))
    return path


WORDY = seal(b"\x01\x11\xf0" + b"A meter's name, 12 34 ab cd.\r\n" * 8)
RAW = {
    "frames": STREAM,
    "mostly printable": WORDY * 20,
    "like utf-16": b"\xff\xfe" + seal(b"\x01\x03\xf0" + "Meter 12".encode("utf-16-le") * 15),
    "zeros": bytes(5000),
    "one byte": b"\xfe",
    "wrong speed": b"\xf8\x80\x78\xe6\x98\xfe" * 900,
    "random": random.Random(1).randbytes(9000),
    "like gzip": seal("1f 8b 08") + STREAM,
    "after a banner": b"Booting v1.2, 12:00:00\r\n" + STREAM,
    "modbus ascii": b"01FB\r\n" + b":010300000001FB\r\n:01030200FFFB\r\n" * 20,
}


@pytest.mark.parametrize("name", RAW)
def test_raw_bytes_are_not_taken_for_text(name):
    assert "".join(hexes("-", stdin=RAW[name])) == RAW[name].hex()


@pytest.mark.parametrize("name", ["frames", "like utf-16", "after a banner", "modbus ascii"])
def test_raw_bytes_give_the_same_records_however_they_trickle(start, name):
    data, rng = RAW[name], random.Random(name)
    reader = start(MBTAP, "read", "-", "--format", "json", stdin=subprocess.PIPE)
    cuts = sorted(rng.sample(range(1, len(data)), 25))
    for begin, end in zip([0, *cuts], [*cuts, len(data)]):
        feed(reader, data[begin:end])
    reader.popen.stdin.close()
    assert reader.finish() == 0
    assert reader.records() == records("-", stdin=data)


def test_a_piped_pcap_is_shown_as_it_comes_and_ends_on_ctrl_c(start, ours):
    reader = start(MBTAP, "read", "-", "--format", "json", stdin=subprocess.PIPE)
    feed(reader, ours.read_bytes()[:-3])
    wait_until(lambda: len(reader.records()) == len(FRAMES) - 1)
    assert reader.finish(signal.SIGINT) == 0
    assert "cut off" not in reader.stderr


@pytest.mark.parametrize("link_type", [147, 162])
def test_split_and_merged_packets_are_framed_afresh(link_type):
    packets = [STREAM[at:at + 13] for at in range(0, len(STREAM), 13)]
    assert hexes("-", stdin=pcap(link_type, packets)) == HEXES


def test_rtac_serial():
    packets = [struct.pack(">IIBBH", 0, 0, 1 + n % 2, 0, 0) + f for n, f in enumerate(FRAMES)]
    assert hexes("-", stdin=pcap(250, [bytes(12), *packets])) == HEXES


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("magic", [0xA1B2C3D4, 0xA1B23C4D], ids=["us", "ns"])
def test_each_kind_of_pcap_has_the_times_that_tshark_reads(tmp_path, order, magic):
    path = tmp_path / "kind.pcap"
    has_checksums = 0x24000000  # flags that share the link type's field
    header = struct.pack(order + "IHHiIII", magic, 2, 4, 0, 0, 65535, has_checksums | 147)
    path.write_bytes(header + b"".join(
        struct.pack(order + "IIII", EPOCH + n, 999_000, len(frame), len(frame)) + frame
        for n, frame in enumerate(FRAMES)))
    times = tshark(path, "-T", "fields", "-e", "frame.time_epoch")
    assert [(record["time"], record["hex"]) for record in records(path)] == [
        (float(time), frame) for time, frame in zip(times, HEXES, strict=True)]


def test_bytes_saved_beyond_the_stated_snap_length_are_kept():
    data = pcap(147, FRAMES)
    assert hexes("-", stdin=data[:16] + struct.pack("<I", 6) + data[20:]) == HEXES


def test_the_longest_packet_is_read_whole():
    packets = [(STREAM * 5000)[-262_144:], STREAM]
    assert len(packets[0]) == 262_144
    assert "".join(hexes("-", stdin=pcap(147, packets))) == b"".join(packets).hex()


def test_a_file_that_is_no_pcap_is_not_read_as_one():
    refusal = run("read", "-", "--input-format", "pcap", stdin=STREAM, status=2).stderr
    assert "as a pcap: it does not start as one" in refusal


def test_times_after_2038():
    assert records("-", stdin=pcap(147, FRAMES, seconds=2**31))[0]["time"] == 2**31 + 0.0005


def test_ours_after_wireshark_has_filtered_it(ours, tmp_path):
    filtered = tmp_path / "filtered.pcapng"
    tool("tshark", "-r", ours, "-Y", "mbrtu.unit_id == 17", "-w", filtered)
    found = records(filtered)
    assert [record["hex"] for record in found] == HEXES[:2] * 2
    assert found[3]["request"] == 3


@pytest.mark.parametrize("file_type", ["nsecpcap", "pcapng"])
def test_cut_file_gives_all_before_the_cut(ours, tmp_path, file_type):
    saved = tmp_path / "saved"
    tool("editcap", "-F", file_type, ours, saved)
    data = saved.read_bytes()[:-20]
    assert hexes("-", stdin=data) == HEXES[:-1]
    assert "cut off after packet 9" in run("read", "-", stdin=data).stderr


def test_damage_in_the_middle_is_an_error():
    data = pcap(147, FRAMES[:2]) + b"\xff" * 40
    assert "beyond packet 2" in run("read", "-", stdin=data, status=2).stderr


def test_snap_length_is_reported(ours, tmp_path):
    cut = tmp_path / "cut.pcap"
    tool("editcap", "-C", "-1", ours, cut)
    assert {record["kind"] for record in records(cut)} == {"corrupt"}
    assert "snap length (10, from packet 1)" in run("read", cut).stderr


@pytest.mark.parametrize("seconds", [EPOCH - 100, EPOCH + 100])
def test_ours_merged_with_foreign_packets(ours, tmp_path, seconds):
    foreign, merged = tmp_path / "foreign.pcap", tmp_path / "merged.pcap"
    foreign.write_bytes(pcap(252, [
        exported(b"mbrtu", FRAMES[0]), exported(b"http", b"GET /"), b"\0\x0c\xff\xff",
        exported(b"mbrtu", FRAMES[1], b"mbtap/99 anything")], seconds))
    tool("mergecap", "-F", "nsecpcap", "-w", merged, ours, foreign)
    assert hexes(merged) == (HEXES[:2] + HEXES if seconds < EPOCH else HEXES + HEXES[:2])
    messages = run("read", merged).stderr
    assert all(part in messages for part in ("another protocol", "damaged header", "newer mbtap"))


def test_pcapng_with_several_link_types(ours, tmp_path):
    wireless, serial, merged = (tmp_path / name for name in ("wireless", "serial", "merged"))
    wireless.write_bytes(pcap(105, [bytes(60)], EPOCH - 100))
    serial.write_bytes(pcap(147, FRAMES[:2], EPOCH + 100))
    tool("mergecap", "-w", merged, ours, wireless, serial)
    found = records(merged)
    assert found[:len(FRAMES)] == [{**record, "bus": 1} for record in records(ours)]
    assert [record["hex"] for record in found[len(FRAMES):]] == HEXES[:2]
    assert "another protocol were skipped (1, from packet 1)" in run("read", merged).stderr


def test_big_endian_pcapng_with_a_binary_clock():
    def block(kind, body):
        length = struct.pack(">I", len(body) + 12)
        return struct.pack(">I", kind) + length + body + length

    options = struct.pack(">HHB3xHHq", 9, 1, 0x80 | 10, 14, 8, EPOCH)
    data = (block(0x0A0D0D0A, struct.pack(">IHHq", 0x1A2B3C4D, 1, 0, -1))
            + block(1, struct.pack(">HHI", 147, 0, 0) + options) + block(0xBAD, bytes(300_000))
            + block(6, struct.pack(">IQII", 0, 1536, 8, 8) + FRAMES[0]))
    (record,) = records("-", stdin=data)
    assert (record["hex"], record["time"]) == (HEXES[0], EPOCH + 1.5)


@pytest.mark.parametrize("data, message", [
    (pcap(105, [bytes(60)]), "link type 105 (802.11)"),
    (pcap(252, [exported(b"http", b"GET /")]), "no Modbus packets"),
    (pcap(147, [])[:10], "as a pcap"),
    (gzip.compress(gzip.compress(STREAM)), "compressed twice"),
    (b"PK\x03\x04\x14\0\0\0", "ZIP archive"),
], ids=["wireless", "http", "header", "gzip", "zip"])
def test_refusal_names_the_cause(data, message):
    assert message in run("read", "-", stdin=data, status=2).stderr


def test_pcap_without_packets_is_an_empty_capture():
    assert records("-", stdin=pcap(147, [])) == []


def test_unreadable_file(tmp_path):
    assert "No such file" in run("read", tmp_path / "none", status=2).stderr
    assert "directory" in run("read", tmp_path, status=2).stderr


def test_a_long_read_shows_progress_on_a_terminal(start, new_terminal):
    terminal = new_terminal()
    os.set_blocking(terminal.fd, False)
    reader = start(MBTAP, "read", "-", stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                   stderr=terminal.far_fd)
    shown = bytearray()

    def shows_progress():
        feed(reader, STREAM * 1000)
        try:
            shown.extend(os.read(terminal.fd, 4096))
        except BlockingIOError:
            pass
        return b"reading: " in shown

    wait_until(shows_progress)
    reader.popen.stdin.close()
    assert reader.finish() == 0
