"""The `atrium` command. The build puts it in bin/, and its package in lib/ beside that."""
import os
import sys

if __name__ == "__main__":
    sys.path.insert(0, os.path.join(os.path.dirname(os.path.realpath(__file__)), "..", "lib"))
    from atrium.main import main
    sys.exit(main(sys.argv[1:]))
