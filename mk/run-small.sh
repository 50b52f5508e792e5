#!/bin/sh
# Runs jobs with their budgets cut to seconds: run-small.sh PROGRAM FOLDER JOB...
set -eu
basin=$1
folder=$2
shift 2
mkdir -p "$folder"

for job in "$@"; do
    resolved=$("$basin" check "$job")
    case $(echo "$resolved" | sed -n 's/^study: //p') in
    frames) cuts="frames.count=16" ;;
    orbits) cuts="orbits.transient=10 orbits.iterations=20 orbits.bifurcations=false" ;;
    lifetime) cuts="lifetime.samples=16" ;;
    exit) cuts="exit.bits=1" ;;
    floor) cuts="floor.decodes=1" ;;
    density | design) cuts="density.bins=32 density.max_iterations=200" ;;
    *) cuts= ;;
    esac
    if echo "$resolved" | sed -n '/^decoder:/,/^[a-z]/p' | grep -qE '^  max_iterations: [0-9]{3}'; then
        cuts="$cuts decoder.max_iterations=50"
    fi
    archive=$folder/$(echo "${job%.yaml}" | sed 's|^jobs/||; s|/|-|g').h5
    echo "$job: $cuts"
    # shellcheck disable=SC2046,SC2086 # one word for each option
    "$basin" run "$job" -o "$archive" --quiet $(for cut in $cuts; do echo --set "$cut"; done) >/dev/null
done
