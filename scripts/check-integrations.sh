#!/usr/bin/env bash
# Takes both integrations from the packed package, installs them outside the checkout, and runs their tests there.
# It needs Octave, and a Python with MNE, pandas, IPython and pytest, which PYTHON may name. Nothing is fetched.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
tests=$project/test/integrations
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$project" && npm pack --silent --pack-destination "$work" > /dev/null)
cd "$work"
tar -xf pfica-*.tgz
# An awkward name, for the quoting.
mkdir "temp's \$folder" octave
export PFICA=$project/bin/pfica.js PYTHONDONTWRITEBYTECODE=1

TMPDIR="$work/temp's \$folder" octave-cli --quiet --norc --eval "
  addpath('$work/package/integrations/eeglab'); cd octave;
  [passed, all] = test('$tests/eeglab.tst', 'quiet', stdout);
  printf('Octave: %d passed, %d failed\n', passed, all - passed);
  exit(all == 0 || passed < all);"
