"""Runs each command on a terminal of 80 columns."""

import os
import pty
import re
import subprocess
import termios
import unicodedata

import pytest
from conftest import BINARY, ROOT

COMMANDS = [
    "check sample-data/registry.csv --waivers sample-data/waivers.csv -o {scratch}",
    "check sample-data/unreadable.zone -o {scratch}",
    "check sample-data/registry.csv -o sample-data",
    "migrate sample-data/registry.csv --from bazaar-2012 -o {scratch}",
    "explain xn--mgbce12c -p bazaar-2012 -p saudinic-2010 -p icann-ar-2021",
    "explain xn--mgbce12c xn--mgbce3h",
    "notices {migration} -o {scratch}",
    "query {migration}",
    "query {migration} conflicts",
    "query {migration} missing-activations",
    "profile list",
    "profile show saudinic-2010",
    "profile compare bazaar-2012 icann-ar-2021",
]


def on_a_terminal(arguments):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    output = b""
    with subprocess.Popen([BINARY, *arguments], cwd=ROOT, stdout=terminal, stderr=terminal):
        os.close(terminal)
        try:
            while piece := os.read(screen, 65536):
                output += piece
        except OSError:
            pass  # Linux ends a terminal's output with an error.
    os.close(screen)
    # A progress bar's lines end in a bare carriage return.
    return [
        line.split("\r")[-1] for line in re.sub(r"\x1b\[[0-9;]*[A-Za-z]", "", output.decode()).split("\r\n")
    ]


@pytest.mark.parametrize("command", COMMANDS)
def test_lines_fit_and_no_label_is_split(command, migration, tmp_path):
    arguments = command.format(scratch=tmp_path, migration=migration).split()
    lines = on_a_terminal(arguments)
    for line in lines:
        cells = sum(unicodedata.category(character) not in ("Cf", "Mn") for character in line)
        # A path or a name that is longer than a line stays whole.
        assert cells <= 80 or len(line.split()) == 1, line

    piped = subprocess.run([BINARY, *arguments], cwd=ROOT, capture_output=True, text=True, check=False)
    labels = [
        sorted(re.findall(r"xn--[\w.-]+", text)) for text in (piped.stdout + piped.stderr, "\n".join(lines))
    ]
    assert lines[0] and labels[0] == labels[1]
