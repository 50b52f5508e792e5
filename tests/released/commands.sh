#!/bin/sh
# Every command and flag of release 0.1.0, in a folder that holds job.yaml. Never edit it.
set -eu
basin=$1

"$basin" --version
"$basin" keys
"$basin" check job.yaml --set seed=2 --format json --isa portable
"$basin" run job.yaml -o a.h5 --shard 0/2 --threads 1 --isa portable --quiet
"$basin" run job.yaml --output b.h5 --shard 1/2 --threads 1 --checkpoint 30 --time-limit 1-00:00:00
"$basin" merge -o all.h5 a.h5 b.h5
"$basin" merge --output copy.h5 all.h5
"$basin" run all.h5 --set frames.count=128 --threads 1
for format in text csv json markdown latex; do
    "$basin" show all.h5 rates --format $format
done
"$basin" replay all.h5 --point 1 --frame 7 --seed 1 --set decoder.precision=double --isa portable --format csv
"$basin" verify all.h5 --seconds 1 --isa portable
"$basin" list . -r --name job --code uncoded --study frames --owner '*' --state complete --format csv | grep all.h5
"$basin" list . --recursive --since 2020-01-01 | grep all.h5
"$basin" export job.yaml --set 'code={type: lte, k: 40}' --point 0 -o permutation.txt
"$basin" export job.yaml --set 'code={type: ldpc, n: 24, dv: 3, dc: 6}' --output matrix.alist
"$basin" plot all.h5 --kind trajectory --point 0,1 --frame 3 --title Title --output figure.svg
"$basin" report . --title Title -o index.html
for file in copy.h5 permutation.txt matrix.alist figure.svg index.html; do
    test -s $file
done
