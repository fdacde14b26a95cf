"""The measurements behind scripts/bench. All traffic is simulated, from a fixed seed."""

import argparse
import os
import random
import signal
import struct
import subprocess
import sys
import tempfile
import time
import tty
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

FRAMES = 500_000
MAPS = ["-m", "1=emf-b", "-m", "2=sierra-240", "-m", "3=fox-ft3", "-m", "4=eastron-sdm630"]
# Device, function, address and quantity: reads that those maps explain.
POLLS = [(1, 4, 0x1010, 2), (1, 4, 0x1010, 8), (2, 4, 0, 16), (3, 3, 0x13, 12), (4, 4, 0, 12)]
ETHERNET, USBMON = 1, 189  # pcap link types
LIVE_BAUD = 921_600
LIVE_SECONDS = 10


def seal(body: bytes) -> bytes:
    crc = 0xFFFF
    for byte in body:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return body + crc.to_bytes(2, "little")


def frames(count: int) -> Iterator[bytes]:
    rng = random.Random(1)
    pool = []
    for device, function, address, quantity in POLLS * 1000:
        data = b"".join(struct.pack(">f", rng.uniform(0, 500)) for _ in range(quantity // 2))
        pool += [seal(struct.pack(">BBHH", device, function, address, quantity)),
                 seal(bytes([device, function, len(data)]) + data)]
    return (pool[number % len(pool)] for number in range(count))


def write_log(path: Path, count: int) -> None:
    with path.open("w") as log:
        for number, frame in enumerate(frames(count)):
            log.write(f"{1_790_000_000 + number / 20:.6f} {frame.hex(' ')}\n")


def write_pcap(path: Path, link_type: int, packets: Iterable[bytes]) -> None:
    with path.open("wb") as pcap:
        pcap.write(struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, link_type))
        for number, packet in enumerate(packets):
            pcap.write(struct.pack("<IIII", 1_790_000_000 + number // 20, number % 20 * 50_000,
                                   len(packet), len(packet)) + packet)


def tcp_packets(count: int) -> Iterator[bytes]:
    """The same exchanges as Modbus TCP, on one connection."""
    hosts, ports, sent = (bytes([10, 0, 0, 1]), bytes([10, 0, 0, 9])), (40000, 502), [1, 1]
    for number, frame in enumerate(frames(count)):
        source, target = number % 2, 1 - number % 2
        message = struct.pack(">HHH", number // 2 % 65536, 0, len(frame) - 2) + frame[:-2]
        tcp = struct.pack(">HHIIBBHHH", ports[source], ports[target], sent[source], sent[target],
                          0x50, 0x18, 8192, 0, 0)
        ip = struct.pack(">BBHHHBBH", 0x45, 0, 40 + len(message), 0, 0x4000, 64, 6, 0)
        sent[source] += len(message)
        yield bytes(12) + b"\x08\x00" + ip + hosts[source] + hosts[target] + tcp + message


def usb_packets(count: int) -> Iterator[bytes]:
    """The bulk transfers that carry the frames between a master and its USB adapter."""
    for number, frame in enumerate(frames(count)):
        event, endpoint = (b"C", 0x81) if number % 2 else (b"S", 0x02)
        yield struct.pack("<QcBBBHcx16xII8x", number, event, 3, endpoint, 4, 1, b"-",
                          len(frame), len(frame)) + frame


def measure(command: list[str | Path], runs: int) -> tuple[float, float]:
    """The least wall time in seconds, and the peak resident size in MiB."""
    seconds, mebibytes = float("inf"), 0.0
    for _ in range(runs):
        began = time.perf_counter()
        done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, text=True)
        seconds = min(seconds, time.perf_counter() - began)
        if done.returncode > 1:
            sys.exit(done.stderr)
        mebibytes = max(mebibytes, int(done.stderr.split()[-1]) / 1024)
    return seconds, mebibytes


def against_tshark(mbtap: str, folder: Path, count: int, runs: int) -> None:
    log, pcap, raw, big = (folder / name for name in ("a.log", "a.pcap", "a.bin", "big.pcap"))
    pcapng, gzip, tcp, usb = (folder / name for name in ("a.pcapng", "a.pcap.gz", "tcp", "usb"))
    write_log(log, 10 * count)
    measure([mbtap, "read", log, "-w", big], 1)
    write_log(log, count)
    for path in pcap, pcapng, gzip:
        measure([mbtap, "read", log, "-w", path], 1)
    raw.write_bytes(b"".join(frames(count)))
    write_pcap(tcp, ETHERNET, tcp_packets(count))
    write_pcap(usb, USBMON, usb_packets(count))
    jobs: dict[str, list[str | Path]] = {
        "`tshark -r`": ["tshark", "-r", pcap],
        "pcap to text": [mbtap, "read", pcap],
        "pcap to JSON": [mbtap, "read", pcap, "--format", "json"],
        "pcap to text, with maps": [mbtap, "read", pcap, *MAPS],
        "`diagnose` on the pcap": [mbtap, "diagnose", pcap],
        "timed log to text": [mbtap, "read", log],
        "raw bytes to text": [mbtap, "read", raw],
        "pcapng to text": [mbtap, "read", pcapng],
        "gzipped pcap to text": [mbtap, "read", gzip],
        "Modbus TCP capture to text": [mbtap, "read", tcp],
        "USB capture to text": [mbtap, "read", usb],
        "`diff` of the pcap with itself": [mbtap, "diff", pcap, pcap],
    }
    print(f"| {count:,} frames | Seconds | Times tshark's speed | MiB |\n|---|--:|--:|--:|")
    os.sync()  # or writing these files back would compete with the first jobs
    # In turns, so that a slow spell of the computer falls on all of them alike.
    turns = [{name: measure(command, 1) for name, command in jobs.items()} for _ in range(runs)]
    results = {name: min(turn[name] for turn in turns) for name in jobs}
    for name, (seconds, mebibytes) in results.items():
        ratio = results["`tshark -r`"][0] / seconds
        print(f"| {name} | {seconds:.2f} | {ratio:.1f} | {mebibytes:.1f} |")
    for name, verb in ("pcap to text", "read"), ("`diagnose`", "diagnose"):
        seconds, mebibytes = measure([mbtap, verb, big], runs)
        print(f"| {name}, ten times the input | {seconds:.2f} | | {mebibytes:.1f} |")


def linearity(mbtap: str, folder: Path, runs: int) -> None:
    def repeated(pattern: bytes) -> Callable[[int], bytes]:
        return lambda size: (pattern * (size // len(pattern) + 1))[:size]

    inputs: dict[str, Callable[[int], bytes]] = {
        "random bytes": random.Random(1).randbytes,
        "headers that claim 255 bytes": repeated(b"\x01\x03\xfa"),
        "vendor headers, no CRC": repeated(b"\x01\x41"),
        "stray bytes, each a possible start": repeated(b"\xff\xfe\x80\xf0"),
        "frames with zeros that keep the CRC valid": repeated(seal(b"\x01\x41\x07") + bytes(40)),
    }
    print("\n| Hard input | Seconds for 1 MB | for 4 MB | Ratio |\n|---|--:|--:|--:|")
    for name, make in inputs.items():
        files = {folder / "small": 1_000_000, folder / "large": 4_000_000}
        for file, size in files.items():
            file.write_bytes(make(size))
        turns = [[measure([mbtap, "read", file, "--input-format=raw"], 1)[0] for file in files]
                 for _ in range(runs)]
        seconds = [min(times) for times in zip(*turns, strict=True)]
        print(f"| {name} | {seconds[0]:.2f} | {seconds[1]:.2f} | {seconds[1] / seconds[0]:.1f} |")


def live(mbtap: str, folder: Path) -> None:
    """A saturated line, delivered every millisecond as a low-latency USB adapter does."""
    near, far = os.openpty()
    tty.setraw(far)
    os.set_blocking(near, False)  # as on a real line, bytes that find no room are lost
    sent = b"".join(frames(FRAMES))[:LIVE_BAUD // 10 * LIVE_SECONDS]
    pcap = folder / "live.pcap"
    tap = subprocess.Popen([mbtap, "capture", os.ttyname(far), "-b", str(LIVE_BAUD), "-w", pcap],
                           stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert tap.stderr and b"listening" in tap.stderr.readline()
    began, done = time.perf_counter(), 0
    while done < len(sent):
        time.sleep(0.001)
        due = int((time.perf_counter() - began) * LIVE_BAUD / 10)
        os.write(near, sent[done:due])
        done = due
    time.sleep(0.05)
    tap.send_signal(signal.SIGINT)
    usage = os.wait4(tap.pid, 0)[2]
    load = (usage.ru_utime + usage.ru_stime) / (time.perf_counter() - began)
    lines = subprocess.check_output([mbtap, "read", pcap, "--raw-log", "-"], text=True,
                                    stderr=subprocess.DEVNULL).splitlines()[1:]
    kept = bytes.fromhex("".join(line.split(" ", 1)[1] for line in lines))
    outcome = "none lost" if kept == sent else f"{len(kept):,} kept"
    print(f"\nLive at {LIVE_BAUD} baud: {len(sent):,} bytes, {outcome}, {load:.1%} of a core.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mbtap")
    parser.add_argument("--runs", type=int, default=5, help="the best of this many counts")
    parser.add_argument("--frames", type=int, default=FRAMES, help="in the first table's inputs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        against_tshark(options.mbtap, Path(scratch), options.frames, options.runs)
        linearity(options.mbtap, Path(scratch), options.runs)
        live(options.mbtap, Path(scratch))


if __name__ == "__main__":
    main()
