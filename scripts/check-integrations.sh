#!/usr/bin/env bash
# Takes both integrations from the packed package, installs them outside the checkout, and runs their tests there.
# It needs a build, Octave, and a Python with MNE, pandas, IPython and pytest, which PYTHON may name.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
tests=$project/test/integrations
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

(cd "$project" && npm pack --silent --ignore-scripts --pack-destination "$work" > /dev/null)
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

"${PYTHON:-/usr/bin/python3}" -m venv --system-site-packages --without-pip python
python/bin/python -m pip install --quiet --no-index --no-build-isolation ./package/integrations/python
python/bin/python -m pytest --quiet -p no:cacheprovider --basetemp pytest "$tests/test_python.py"
