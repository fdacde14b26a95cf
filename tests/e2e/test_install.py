"""Installing from a fresh clone, the packages, and what comes with them."""

import re
import shutil
import signal
import socket
import subprocess
import tarfile

import pytest

from harness import MBTAP, ROOT, hex_lines, run, wait_until
from tapping import ANSWER, ASK, free_port, json_lines


def output(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def commands():
    def names(*command):
        return re.findall(r"^  (\w+)  ", run(*command, "--help").stdout, re.M)

    return [[name] for name in names()] + [["maps", name] for name in names("maps")]


def flags_of(command):
    return re.findall(r"^  (?:-., |    )(--[a-z-]+)", run(*command, "--help").stdout, re.M)


@pytest.mark.slow
def test_a_fresh_clone_installs_and_packages(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this copy of the source is not a git checkout")
    clone, prefix, debs = tmp_path / "clone", tmp_path / "prefix", tmp_path / "debs"
    output("git", "-c", "safe.directory=*", "clone", "-q", ROOT, clone)
    output("cmake", "-B", "build", cwd=clone)
    output("cmake", "--build", "build", "--parallel", 2, cwd=clone)
    output("cmake", "--install", "build", "--prefix", prefix, cwd=clone)
    output("cpack", "--config", "build/CPackConfig.cmake", "-B", debs, cwd=clone)
    shutil.rmtree(clone)

    decoded = output(prefix / "bin/mbtap", "read", "-", "-m", "emf-b", input=hex_lines(ASK, ANSWER))
    assert "flow  -625.5" in decoded
    # This build is profile-guided, and the one that the other tests run is not.
    output("env", f"MBTAP={prefix}/bin/mbtap", ROOT / "captures/run")
    for path in ("man/man1/mbtap.1", "bash-completion/completions/mbtap",
                 "doc/mbtap/examples/mbtap-ring.service"):
        assert (prefix / "share" / path).is_file()

    [program], [plugin] = debs.glob("mbtap_*.deb"), debs.glob("mbtap-wireshark_*.deb")
    needs = output("dpkg-deb", "-f", program, "Depends")
    assert all(name in needs for name in ("libserialport", "libpcap", "libyaml", "libcsv"))
    assert "wireshark" not in needs
    assert "libwireshark" in output("dpkg-deb", "-f", plugin, "Depends")
    assert "./usr/bin/mbtap" in files_of(program)
    plugins = output("pkg-config", "--variable=plugindir", "wireshark").strip()
    assert f".{plugins}/epan/mbtap.so" in files_of(plugin)


def files_of(deb):
    unpack = subprocess.Popen(["dpkg-deb", "--fsys-tarfile", deb], stdout=subprocess.PIPE)
    with unpack, tarfile.open(fileobj=unpack.stdout, mode="r|") as archive:
        return archive.getnames()


def test_the_man_page_has_every_command_and_flag():
    done = subprocess.run(["man", "--warnings", "-l", ROOT / "packaging/mbtap.1.in"], text=True,
                          capture_output=True, env={"MANWIDTH": "500", "PATH": "/usr/bin:/bin"})
    assert done.returncode == 0 and not done.stderr
    for command in commands():
        assert f"mbtap {' '.join(command)}" in done.stdout
        assert [flag for flag in flags_of(command) if flag not in done.stdout] == []


@pytest.mark.parametrize("line, offers", [
    ("ca", ["capture"]), ("read --ring-", ["--ring-size", "--ring-time"]),
    ("capture -p e", ["even"]), ("read -m 1=emf", ["emf-b", "emf-c"]), ("maps sh", ["show"]),
    ("read -m 1-4,9=au", ["auto"]),
    ("maps show fox", ["fox-ft3"]), ("maps guess --dev", ["--device"]), ("read site", []),
])
def test_bash_completion(line, offers):
    words = ["mbtap", *line.replace("=", " = ").split()]
    script = (f'source packaging/completion.bash; COMP_LINE="mbtap {line}";'
              f'COMP_POINT=${{#COMP_LINE}};'
              f'COMP_WORDS=({" ".join(words)}); COMP_CWORD={len(words) - 1};'
              f'_mbtap "$0" {words[-1]} {words[-2]}; echo "${{COMPREPLY[@]}}"')
    assert output("bash", "-c", script, MBTAP, cwd=ROOT).split() == offers


def test_the_systemd_unit_runs_a_ring(start, new_terminal, tmp_path):
    terminal = new_terminal()
    unit = (ROOT / "packaging/mbtap-ring.service").read_text()
    arguments = re.search(r"^ExecStart=mbtap (.*)", unit, re.M)[1]
    arguments = arguments.replace("/dev/ttyUSB0", terminal.path)
    arguments = arguments.replace("/var/lib/mbtap", str(tmp_path))
    tap = start(MBTAP, *arguments.split()).wait_for("listening")
    assert tap.finish(signal.SIGTERM) == 0 and (tmp_path / "site-ring-000001.pcap").exists()


def test_json_feeds_mqtt(start, new_terminal):
    terminal, port = new_terminal(), free_port()
    start("/usr/sbin/mosquitto", "-p", port)

    def broker_is_up():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    wait_until(broker_is_up)
    broker = ["-h", "localhost", "-p", port, "-t", "site/modbus"]
    subscriber = start("mosquitto_sub", *broker, "-C", 4)
    tap = start(MBTAP, "capture", terminal.path, "-m", "1=emf-b", "--format", "json",
                stdout=subprocess.PIPE).wait_for("listening")
    start("mosquitto_pub", *broker, "-l", stdin=tap.popen.stdout)
    wait_until(lambda: terminal.write(ASK + ANSWER) or subscriber.popen.poll() is not None)
    values = [value for record in json_lines(subscriber.stdout)
              for value in record.get("values", [])]
    assert (values[0]["name"], values[0]["value"]) == ("flow", -625.5)
