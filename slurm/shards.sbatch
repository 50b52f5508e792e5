#!/bin/bash
# Submits a job as N shards, which need no MPI, and a merge that waits for them all.
#
#   bash shards.sbatch N OUT.h5 JOB [option of basin run]...
#
# N is at most 10000, the most that a merge takes. The shards go into one job array, or into several
# where the site limits an array's size. Prints the id of each array, and last that of the merge. If
# a shard runs out of time the merge is dropped; the same command then resumes. Settings, from the
# environment:
#   SBATCH_PARTITION, SBATCH_ACCOUNT, SBATCH_TIMELIMIT
#   BASIN_MODULES      modules to load, separated by spaces
#   BASIN              the program; default: basin
#   BASIN_SHARD_CPUS   for each shard; default: 1
#
#SBATCH --job-name=basin-shards
#SBATCH --nodes=1
#SBATCH --ntasks=1
#SBATCH --time=04:00:00
#SBATCH --open-mode=append

most_shards=10000

role=submit
case $1 in
--as-merge) role=merge && shift ;;
--as-shards-from=*) role=shard first=${1#*=} && shift ;;
esac
if [[ $# -lt 3 || ! $1 =~ ^[1-9][0-9]{0,8}$ ]]; then
    echo "usage: bash shards.sbatch N OUT.h5 JOB [option of basin run]..." >&2
    exit 2
fi
count=$1 output=$2

refuse() {
    echo "$1" >&2
    exit 2
}

# Indices must stay below MaxArraySize, and max_array_tasks may limit their number further.
largest_array() {
    local configuration size=1001 # Slurm's default
    configuration=$(scontrol show config 2>/dev/null)
    [[ $configuration =~ MaxArraySize\ *=\ *([0-9]+) ]] && size=${BASH_REMATCH[1]}
    if [[ $configuration =~ max_array_tasks=([0-9]+) ]] && ((BASH_REMATCH[1] < size)); then
        size=${BASH_REMATCH[1]}
    fi
    echo "$size"
}

# Adds the new job to `jobs`. Half a submission would stand in the way of the next, so it is undone.
submit() {
    local job status
    job=$(sbatch --parsable "$@") # prints "id" or "id;cluster"
    status=$?
    if ((status != 0)); then
        ((${#jobs[@]} == 0)) || scancel "${jobs[@]}"
        exit "$status"
    fi
    jobs+=("${job%;*}")
}

if [[ $role == submit ]]; then
    ((count <= most_shards)) ||
        refuse "a merge takes at most $most_shards shards; use fewer, and raise BASIN_SHARD_CPUS"
    [[ ! -e $output ]] || refuse "$output exists, and a merge never overwrites; move it away first"
    size=$(largest_array) jobs=()
    ((size > 0)) || refuse "this site allows no job arrays (MaxArraySize is 0); use sweep.sbatch"
    for ((first = 0; first < count; first += size)); do
        submit --array="0-$((count - first < size ? count - first - 1 : size - 1))" \
            --signal=B:USR1@30 --cpus-per-task="${BASIN_SHARD_CPUS:-1}" \
            "$0" --as-shards-from="$first" "$@"
    done
    submit --dependency="afterok$(printf ':%s' "${jobs[@]}")" --kill-on-invalid-dep=yes \
        --job-name=basin-merge "$0" --as-merge "$@"
    printf '%s\n' "${jobs[@]}"
    exit
fi

read -ra modules <<<"${BASIN_MODULES:-}"
((${#modules[@]} == 0)) || module load "${modules[@]}" || exit
shards=()
for ((i = 0; i < count; i++)); do
    shards+=("${output%.h5}.shard-$i-of-$count.h5")
done
[[ $role == merge ]] && exec "${BASIN:-basin}" merge -o "$output" -- "${shards[@]}"

# Slurm before 23.02 does not export the end time. A bare id could mean the whole array.
task=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
: "${SLURM_JOB_END_TIME:=$(SLURM_TIME_FORMAT=%s squeue -h -j "$task" -o %e)}"
export SLURM_JOB_END_TIME
# With exec, a signal to the batch shell reaches the run itself.
shard=$((first + SLURM_ARRAY_TASK_ID))
exec "${BASIN:-basin}" run --shard "$shard/$count" -o "${shards[shard]}" "${@:3}"
