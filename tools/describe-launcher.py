"""Writes the launcher's manual page or its completion for Bash, from its own --help.

    python3 tools/describe-launcher.py (manual | completion) LAUNCHER
"""
import re
import subprocess
import sys

SUBCOMMANDS = ("run", "cc")


def help_of(launcher: str, *subcommand: str) -> str:
    return subprocess.check_output([launcher, *subcommand, "--help"], text=True)


def section(title: str, text: str) -> str:
    escaped = text.replace("\\", "\\e").replace("-", "\\-")
    return f".SH {title}\n.nf\n" + re.sub(r"(?m)^(?=[.'])", r"\\&", escaped) + ".fi\n"


def manual(launcher: str) -> str:
    return (".TH ATRIUM 1\n.SH NAME\natrium \\- run DOS programs side by side, sharing memory\n"
            + section("SYNOPSIS", help_of(launcher))
            + "".join(section(name.upper(), help_of(launcher, name)) for name in SUBCOMMANDS)
            + ".SH SEE ALSO\nThe manual, in share/doc/atrium.\n")


def completion(launcher: str) -> str:
    cases = ""
    for name in SUBCOMMANDS:
        options = " ".join(re.findall(r"(?m)(?:^  |, )(--[a-z0-9-]+)", help_of(launcher, name)))
        cases += f"    *:{name}:-*) words='{options}' ;;\n"
    return ('_atrium() {\n    local words=\n    case "$COMP_CWORD:${COMP_WORDS[1]}:$2" in\n'
            f"    1:*) words='{' '.join(SUBCOMMANDS)}' ;;\n{cases}    esac\n"
            '    COMPREPLY=($(compgen -W "$words" -- "$2"))\n}\n'
            "complete -o default -F _atrium atrium\n")


if __name__ == "__main__":
    print({"manual": manual, "completion": completion}[sys.argv[1]](sys.argv[2]), end="")
