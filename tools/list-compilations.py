"""Turns the commands that `make -n` prints, on standard input, into compile_commands.json."""
import json
import os
import re
import sys

COMPILATION = re.compile(r"^(\S*gcc .* -c (\S+\.c) -o \S+)$", re.MULTILINE)

if __name__ == "__main__":
    commands = {file: command for command, file in COMPILATION.findall(sys.stdin.read())}
    json.dump([{"directory": os.getcwd(), "file": file, "command": command}
               for file, command in commands.items()], sys.stdout, indent=1)
