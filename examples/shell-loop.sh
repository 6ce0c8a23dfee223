#!/bin/sh
# For a POSIX shell. It cleans the EDF files of a folder one after another, and goes on past a bad one:
#   examples/shell-loop.sh recordings/ cleaned/
status=0
for recording in "$1"/*.edf; do
  pfica clean "$recording" --out-dir "$2" --resume || status=1
done
exit "$status"
