#!/usr/bin/env bash
# A bash script. It cleans the EDF files of a folder with GNU parallel, a process for each:
#   examples/gnu-parallel.sh recordings/ cleaned/
set -euo pipefail

parallel --quote pfica clean {} --out-dir "$2" --resume --jobs 1 ::: "$1"/*.edf
