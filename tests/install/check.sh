#!/bin/sh
# Installs the last commit with make and with pip, in each way, removes the source, and uses what is
# left. That is four whole builds; CC='ccache gcc' CFLAGS=-O2 makes them one.
set -eu
unset BASIN_LIBRARY BASIN_PROGRAM PYTHONPATH
python=$1
root=$(pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
jobs=$(nproc)

use_installation() {
    prefix=$1
    mkdir "$prefix.use"
    cd "$prefix.use"
    "$prefix/bin/basin" run "$prefix/share/basin/jobs/quickstart.yaml" --quiet | grep '^rates'
    "$prefix/bin/basin" plot quickstart.h5 -o quickstart.png
    test -s quickstart.png
    grep -q 'BASIN RUN' "$prefix/share/man/man1/basin.1"
    flags=$(PKG_CONFIG_PATH="$prefix/lib/pkgconfig" pkg-config --cflags --libs basin)
    for example in decode_frames error_rates logistic_map; do
        # shellcheck disable=SC2086 # one word for each flag
        cc -Wall -Wextra -Werror "$prefix/share/basin/examples/$example.c" $flags -o $example
    done
    ./error_rates "$prefix/share/basin/jobs/quickstart.yaml" quickstart.h5 | grep '^point 5'
    ./logistic_map | grep 'exponent 0.693'
    ./decode_frames "$prefix/share/basin/jobs/quickstart.yaml" 1 | grep 'of 100 frames'
    # shellcheck disable=SC2086 # one word for each flag
    cc -O2 -shared -fPIC "$prefix/share/basin/examples/gdbf.c" $flags -o gdbf.so
    "$prefix/bin/basin" run "$prefix/share/basin/examples/gdbf.yaml" --plugin gdbf.so --quiet \
        --set frames.count=16 | grep '^rates'
    PYTHONPATH="$prefix/share/basin/python" "$python" "$root/tests/install/use_package.py"
}

# Takes what to install, then the arguments of use_package.py.
use_python_package() {
    "$python" -m venv --system-site-packages "$work/venv"
    "$work/venv/bin/pip" install --quiet --no-cache-dir "$1"
    shift
    (cd "$(mktemp -d -p "$work")" && "$work/venv/bin/python" "$root/tests/install/use_package.py" "$@")
    rm -rf "$work/venv"
}

git -c advice.detachedHead=false clone --quiet "file://$root" "$work/repository"
make -C "$work/repository" dist BUILD="$work" >/dev/null
cd "$work"
tar xzf basin-*.tar.gz
mv basin-*/ source
make -C source -j"$jobs" install PREFIX="$work/from-tarball" >/dev/null
"$python" -m venv "$work/builder"
"$work/builder/bin/pip" wheel --quiet --no-deps -w "$work/wheels" "$work/source"
rm -rf source
use_installation "$work/from-tarball"
use_python_package "$work"/wheels/*-py3-none-linux_*.whl
use_python_package "$work"/basin-*.tar.gz
(CC=no-compiler && export CC && use_python_package "$work"/basin-*.tar.gz "$root/tests/archives/format-1.h5")

cd "$work"
git -c advice.detachedHead=false clone --quiet repository source
make -C source -j"$jobs" install PREFIX="$work/from-git" DESTDIR="$work/staged" >/dev/null
mv "$work/staged$work/from-git" "$work/from-git"
rm -rf source
use_installation "$work/from-git"
use_python_package "git+file://$work/repository"
echo "All installations work."
